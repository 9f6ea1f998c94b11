// Names inside a condition.

export const KEYWORDS = ["and", "or", "not", "deadlock", "fireable("];

/** A name as a condition takes it. @param {string} name */
export function spelled(name) {
  const isBare =
    /^[\p{L}_][\p{L}\p{N}_.]*(\([^\s()"']*\))?$/u.test(name) && ![...KEYWORDS, "fireable"].includes(name.toLowerCase());
  return isBare ? name : `"${name.replace(/["\\]/g, "\\$&")}"`;
}

/** A condition with other names in it. @param {string} condition @param {Map<string, string>} renamed */
export function withNames(condition, renamed) {
  return condition.replace(/"(?:\\.|[^"\\])*"|'[^']*'|[\p{L}\p{N}_.*?]+/gu, (word) => {
    const name = /^["']/.test(word) ? word.slice(1, -1).replace(/\\(.)/g, "$1") : word;
    const now = word === spelled(name) || word !== name ? renamed.get(name) : undefined;
    return now === undefined ? word : spelled(now);
  });
}
