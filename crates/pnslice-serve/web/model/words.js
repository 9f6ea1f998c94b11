// Names inside a condition.

export const KEYWORDS = ["and", "or", "not", "deadlock", "fireable("];
const RESERVED = [...KEYWORDS, "fireable", "true", "false"];

const quoted = (/** @type {string} */ name) => `"${name.replace(/["\\]/g, "\\$&")}"`;

/** A name as a condition takes it. @param {string} name */
export function spelled(name) {
  const isBare = /^[\p{L}_][\p{L}\p{N}_.]*(\([^\s()"']*\))?$/u.test(name) && !RESERVED.includes(name.toLowerCase());
  return isBare ? name : quoted(name);
}

/** Words that are operators in a formula, unless they are in quotes. */
const OPERATOR = /^([AEFGXUR]+|weak|strong|fair)$/;

/** A condition or a formula with other names in it. @param {string} text @param {(name: string, isTransition: boolean) => string} rename */
export function withNames(text, rename) {
  return text.replace(/"(?:\\.|[^"\\])*"|'[^']*'|[\p{L}\p{N}_.*?]+/gu, (word, at) => {
    const name = /^["']/.test(word) ? word.slice(1, -1).replace(/\\(.)/g, "$1") : word;
    const startsAFormula = OPERATOR.test(word) && /^\s*(?!(and|or)\b)[\p{L}("!]/u.test(text.slice(at + word.length));
    if (word === name && (word !== spelled(name) || startsAFormula)) return word;
    const now = rename(name, /fireable\([^()]*$/i.test(text.slice(0, at)));
    return now === name ? word : OPERATOR.test(now) ? quoted(now) : spelled(now);
  });
}
