// The editor's changes. Each gives a new draft, and leaves the old one as it is.

import { KINDS, indexOf, kindOf } from "./derived.js";
import { withNames } from "./words.js";

/** @typedef {Omit<DraftArc, "weight">} ArcKey */

/** @type {(draft: Draft, id: string) => boolean} */
const hasId = (draft, id) => KINDS.some((kind) => draft[kind].some((node) => node.id === id));
/** @type {(a: ArcKey, b: ArcKey) => boolean} */
const isSameArc = (a, b) => a.place === b.place && a.transition === b.transition && a.kind === b.kind;
/** @type {(draft: Draft, key: ArcKey) => DraftArc | undefined} */
export const arcOf = (draft, key) => draft.arcs.find((arc) => isSameArc(arc, key));
/** @type {(draft: Draft, key: Key) => DraftNode | undefined} */
export const nodeOf = (draft, key) => draft[kindOf(key)][indexOf(key)];

/** @param {Draft} draft @param {Kind} kind @param {Point} at @returns {Draft} */
export function addNode(draft, kind, at) {
  let number = draft[kind].length + 1;
  while (hasId(draft, kind[0] + number)) number += 1;
  const node = {
    id: kind[0] + number,
    name: null,
    origin: null,
    birth: Math.random(),
    at,
    tokens: "0",
    capacity: null,
  };
  return { ...draft, [kind]: [...draft[kind], node] };
}

/** @param {Draft} draft @param {Key} key @param {Partial<DraftNode>} change @returns {Draft} */
export function changeNode(draft, key, change) {
  return {
    ...draft,
    [kindOf(key)]: draft[kindOf(key)].map((node, at) => (at === indexOf(key) ? { ...node, ...change } : node)),
  };
}

/**
 * A node that goes by its id gets another, if that is free and its file lets it.
 * @param {Draft} draft @param {Key} key @param {string} name @param {boolean} keepsIds
 */
export function rename(draft, key, name, keepsIds) {
  const node = nodeOf(draft, key);
  if (!name) throw new Error("A node needs a name.");
  if (name === node?.id) return changeNode(draft, key, { name: null });
  const isFree = node?.name === null && (node.origin === null || !keepsIds) && !hasId(draft, name);
  return changeNode(draft, key, isFree ? { id: name } : { name });
}

/** @param {Draft} draft @param {Key} key @returns {Draft} */
export function removeNode(draft, key) {
  const [kind, index] = [kindOf(key), indexOf(key)];
  const end = kind === "places" ? "place" : "transition";
  const arcs = draft.arcs
    .filter((arc) => arc[end] !== index)
    .map((arc) => (arc[end] > index ? { ...arc, [end]: arc[end] - 1 } : arc));
  return { ...draft, arcs, [kind]: draft[kind].filter((_, at) => at !== index) };
}

/** The arc that a tool draws between two nodes. @param {Tool} tool @param {Key} from @param {Key} to @returns {ArcKey} */
export function arcBetween(tool, from, to) {
  if (kindOf(from) === kindOf(to)) throw new Error("An arc joins a place and a transition.");
  const [place, transition] = (kindOf(from) === "places" ? [from, to] : [to, from]).map(indexOf);
  const plain = kindOf(from) === "places" ? "input" : "output";
  return { place, transition, kind: tool === "inhibitor" || tool === "reset" ? tool : plain };
}

/** Drawing an arc again makes it heavier. @param {Draft} draft @param {ArcKey} key */
export function addArc(draft, key) {
  const weight = key.kind === "reset" ? 1n : BigInt(arcOf(draft, key)?.weight ?? 0) + 1n;
  return putArc(draft, { ...key, weight: String(weight) });
}

/** @type {(draft: Draft, key: ArcKey) => Draft} */
export const removeArc = (draft, key) => ({ ...draft, arcs: draft.arcs.filter((arc) => !isSameArc(arc, key)) });
/** @type {(draft: Draft, arc: DraftArc) => Draft} */
export const putArc = (draft, arc) => ({ ...draft, arcs: [...removeArc(draft, arc).arcs, arc] });

/** @param {Draft} draft @param {Point[]} points The places' come first. @returns {Draft} */
export function moveAll(draft, points) {
  const moved = (/** @type {DraftNode[]} */ nodes, /** @type {number} */ first) =>
    nodes.map((node, at) => ({ ...node, at: points[first + at] }));
  return { ...draft, places: moved(draft.places, 0), transitions: moved(draft.transitions, draft.places.length) };
}

/** @type {WeakMap<Draft, string>} */
const gists = new WeakMap();

/** All of a draft but where it is drawn. @param {Draft} draft */
export function gist(draft) {
  const text = gists.get(draft) ?? JSON.stringify(draft, (key, value) => (key === "at" ? undefined : value));
  gists.set(draft, text);
  return text;
}

/** The same question after an edit, which may have renamed nodes. @param {Question} question @param {Draft} before @param {Draft} after @returns {Question} */
export function carry(question, before, after) {
  const pairs = (/** @type {Kind} */ kind) => {
    const now = new Map(after[kind].map((node) => [`${node.origin} ${node.birth}`, node]));
    return before[kind].map((old) => ({ old, now: now.get(`${old.origin} ${old.birth}`) ?? old }));
  };
  const follow = (/** @type {Kind} */ kind, /** @type {string[]} */ ids) => {
    const known = new Map(pairs(kind).map(({ old, now }) => [old.id, now.id]));
    return ids.map((id) => known.get(id) ?? id);
  };
  const label = (/** @type {DraftNode} */ node) => node.name ?? node.id;
  const renamed = KINDS.flatMap(pairs).filter(({ old, now }) => label(old) !== label(now));
  // A name that two nodes have would be ambiguous.
  const word = (/** @type {DraftNode} */ node) =>
    KINDS.flatMap((kind) => after[kind]).filter((other) => label(other) === label(node)).length > 1
      ? node.id
      : label(node);
  return {
    places: follow("places", question.places),
    fire: follow("transitions", [question.fire])[0],
    reach: withNames(question.reach, new Map(renamed.map(({ old, now }) => [label(old), word(now)]))),
  };
}

/** A count as the user typed it. @param {string} text @param {string} what @param {bigint} least */
export function count(text, what, least = 0n) {
  const value = /^\d+$/.test(text.trim()) ? BigInt(text) : -1n;
  if (value < least || value >= 2n ** 64n) throw new Error(`${what} must be a whole number from ${least} to 2^64 - 1.`);
  return String(value);
}
