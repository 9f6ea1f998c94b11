// A question and the requirements mean nodes, and not words. Each is kept as it was given for one draft,
// and is spelled anew for the draft on show. So undoing an edit gives the very same text back.

import { KINDS } from "./derived.js";
import { labelOf, nodeOf, uidOf } from "./drafts.js";
import { withNames } from "./words.js";

/** The node that the server takes a word for: the one with that id, or else the only one of that name. @param {Draft} draft @param {Kind} kind @param {string} word */
function meaning(draft, kind, word) {
  const named = draft[kind].filter(({ name }) => name === word);
  return draft[kind].find(({ id }) => id === word) ?? (named.length === 1 ? named[0] : undefined);
}

/** What a word of one draft is in another. A deleted node's word stays. @param {Draft} given @param {Draft} shown @param {Kind} kind @param {string} word */
function respelled(given, shown, kind, word) {
  const old = meaning(given, kind, word);
  const now = old && nodeOf(shown, uidOf(kind, old));
  if (!now) return word;
  return word === labelOf(old) && meaning(shown, kind, labelOf(now)) === now ? labelOf(now) : now.id;
}

/** @param {string} text @param {Draft} given @param {Draft} shown */
const inText = (text, given, shown) =>
  withNames(text, (word, isTransition) => respelled(given, shown, KINDS[Number(isTransition)], word));

/** @param {Question} question @param {Draft} given @param {Draft} shown @returns {Question} */
function inQuestion(question, given, shown) {
  const id = (/** @type {Kind} */ kind, /** @type {string} */ old) => {
    const node = given[kind].find((each) => each.id === old);
    return (node && nodeOf(shown, uidOf(kind, node))?.id) ?? old;
  };
  return {
    ...question,
    places: question.places.map((place) => id("places", place)),
    fire: id("transitions", question.fire),
    reach: inText(question.reach, given, shown),
    fair: withNames(question.fair, (word) => respelled(given, shown, "transitions", word)),
  };
}

/** A line's own name and its comment stay as they are. @param {string} text @param {Draft} given @param {Draft} shown */
const inRequirements = (text, given, shown) =>
  text.replace(/^(fair \w+(?:[^:#\n]*:)?|[^:#"\n]*:|"[^"\n]*":)?((?:"[^"\n]*"|[^#\n])*)/gm, (_, head = "", body) =>
    head.startsWith("fair ") && !/^fair \w*:/.test(head)
      ? head + withNames(body, (word) => respelled(given, shown, "transitions", word))
      : head + inText(body, given, shown),
  );

/**
 * @template T @param {Followed<T> | undefined} known @param {T} now @param {Draft} before @param {Draft} after
 * @param {(value: T, given: Draft, shown: Draft) => T} spell @returns {Followed<T>}
 */
function follow(known, now, before, after, spell) {
  const { given, draft } = known?.now === now ? known : { given: now, draft: before };
  return { given, draft, now: spell(given, draft, after) };
}

/** The question and the requirements, once the state's draft gives way to another. @param {State} state @param {Draft} after */
export function followed({ followed, question, work }, after) {
  const before = work.drafts[work.at];
  return {
    question: follow(followed.question, question, before, after, inQuestion),
    requirements: follow(followed.requirements, work.requirements, before, after, inRequirements),
  };
}
