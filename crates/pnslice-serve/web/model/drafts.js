// The editor's changes. Each gives a new draft, and leaves the old one as it is. Nodes go by their uids,
// so a change means the same node however long it has waited for its turn.

import { KINDS, kindOf } from "./derived.js";

/** @type {(kind: Kind, node: DraftNode) => Uid} */
export const uidOf = (kind, node) => `${kind[0]} ${node.origin ?? ""} ${node.birth ?? ""}`;
/** @type {(node: DraftNode) => string} */
export const labelOf = (node) => node.name ?? node.id;
/** @type {(draft: Draft) => Uid[]} */
export const allNodes = (draft) => KINDS.flatMap((kind) => draft[kind].map((node) => uidOf(kind, node)));

/** @type {WeakMap<DraftNode[], Map<Uid, number>>} */
const positions = new WeakMap();

/** A node's index among those of its kind, or -1. @param {Draft} draft @param {Uid} uid */
export function positionOf(draft, uid) {
  const nodes = draft[kindOf(uid)];
  const known = positions.get(nodes) ?? new Map(nodes.map((node, at) => [uidOf(kindOf(uid), node), at]));
  positions.set(nodes, known);
  return known.get(uid) ?? -1;
}

/** @type {(draft: Draft, uid: Uid) => DraftNode | undefined} */
export const nodeOf = (draft, uid) => draft[kindOf(uid)][positionOf(draft, uid)];
/** @type {(draft: Draft, arc: Omit<DraftArc, "weight">) => ArcRef} */
export const refOf = (draft, { place, transition, kind }) => ({
  place: uidOf("places", draft.places[place]),
  transition: uidOf("transitions", draft.transitions[transition]),
  kind,
});
/** @type {(a: ArcRef, b: ArcRef) => boolean} */
export const isSameArc = (a, b) => a.place === b.place && a.transition === b.transition && a.kind === b.kind;

/** @param {Draft} draft @param {ArcRef} ref */
export function arcOf(draft, ref) {
  const [place, transition] = [positionOf(draft, ref.place), positionOf(draft, ref.transition)];
  return draft.arcs.find((arc) => arc.place === place && arc.transition === transition && arc.kind === ref.kind);
}

/** @type {(draft: Draft, text: string) => boolean} */
export const isTaken = (draft, text) =>
  KINDS.some((kind) => draft[kind].some((node) => node.id === text || node.name === text));

/** The first of `stem` with a number that no node is called. @param {Draft} draft @param {string} stem @param {number} number */
export function freeName(draft, stem, number) {
  while (isTaken(draft, stem + number)) number += 1;
  return stem + number;
}

/** @param {Draft} draft @param {Kind} kind @param {Partial<DraftNode> & {at: Point}} values @returns {[Draft, Uid]} */
export function addNode(draft, kind, values) {
  const id = values.id ?? freeName(draft, kind[0], draft[kind].length + 1);
  const node = { name: null, tokens: "0", capacity: null, ...values, id, origin: null, birth: Math.random() };
  return [{ ...draft, [kind]: [...draft[kind], node] }, uidOf(kind, node)];
}

/** @param {Draft} draft @param {Uid[]} uids @param {(node: DraftNode, uid: Uid) => Partial<DraftNode>} change @returns {Draft} */
export function changeNodes(draft, uids, change) {
  const chosen = new Set(uids);
  const changed = (/** @type {Kind} */ kind) =>
    draft[kind].map((node) => (chosen.has(uidOf(kind, node)) ? { ...node, ...change(node, uidOf(kind, node)) } : node));
  return { ...draft, places: changed("places"), transitions: changed("transitions") };
}

/** Some nodes, and the other parts of their WoPeD tasks. @param {Draft} draft @param {Uid[]} uids */
export function withTasks(draft, uids) {
  const tasks = new Set(uids.flatMap((uid) => nodeOf(draft, uid)?.task ?? []));
  return [...new Set([...uids, ...allNodes(draft).filter((uid) => tasks.has(nodeOf(draft, uid)?.task ?? ""))])];
}

/**
 * A node that goes by its id gets another, if that is free and its file lets it.
 * @param {Draft} draft @param {Uid} uid @param {string} name @param {boolean} keepsIds
 */
export function rename(draft, uid, name, keepsIds) {
  if (!name) throw new Error("A node needs a name.");
  const parts = withTasks(draft, [uid]).filter((part) => kindOf(part) === kindOf(uid));
  return changeNodes(draft, parts, (node) => {
    if (node.task) return { name };
    if (name === node.id) return { name: null };
    return node.name === null && (node.origin === null || !keepsIds) && !isTaken(draft, name) ? { id: name } : { name };
  });
}

/** The draft without some nodes, their arcs, and some other arcs. @param {Draft} draft @param {Selected} gone @returns {Draft} */
export function remove(draft, gone) {
  const [nodes, arcs] = [new Set(gone.nodes), new Set(gone.arcs.map((ref) => arcOf(draft, ref)))];
  const kept = (/** @type {Kind} */ kind) => draft[kind].filter((node) => !nodes.has(uidOf(kind, node)));
  const rest = { ...draft, places: kept("places"), transitions: kept("transitions") };
  const renumbered = (/** @type {DraftArc} */ arc) => {
    const { place, transition } = refOf(draft, arc);
    return { ...arc, place: positionOf(rest, place), transition: positionOf(rest, transition) };
  };
  const left = draft.arcs.filter((arc) => !arcs.has(arc)).map(renumbered);
  return { ...rest, arcs: left.filter(({ place, transition }) => place >= 0 && transition >= 0) };
}

/** The arc that a tool draws between two nodes. @param {Tool} tool @param {Uid} from @param {Uid} to @returns {ArcRef} */
export function arcBetween(tool, from, to) {
  if (kindOf(from) === kindOf(to)) throw new Error("An arc joins a place and a transition.");
  const [place, transition] = kindOf(from) === "places" ? [from, to] : [to, from];
  const plain = kindOf(from) === "places" ? "input" : "output";
  return { place, transition, kind: tool === "inhibitor" || tool === "reset" ? tool : plain };
}

/** Adds an arc, or gives it another weight. @param {Draft} draft @param {ArcRef} ref @param {string} weight @returns {Draft} */
export function putArc(draft, ref, weight) {
  const [place, transition] = [positionOf(draft, ref.place), positionOf(draft, ref.transition)];
  if (place < 0 || transition < 0) return draft;
  const [old, arc] = [arcOf(draft, ref), { place, transition, kind: ref.kind, weight }];
  return { ...draft, arcs: old ? draft.arcs.map((each) => (each === old ? arc : each)) : [...draft.arcs, arc] };
}

/** Whether these are the two arcs of a loop, which a picture may draw as one read arc. @param {ArcRef[]} arcs */
export const isLoop = (arcs) =>
  arcs.length === 2 && arcs[0].kind === "input" && isSameArc(arcs[1], { ...arcs[0], kind: "output" });

/** The arcs that one line of a picture stands for. @param {Omit<ArcRef, "kind">} ends @param {string} kind @returns {ArcRef[]} */
export const arcsOfLine = ({ place, transition }, kind) =>
  /** @type {ArcKind[]} */ (kind === "read" ? ["input", "output"] : [kind]).map((kind) => ({
    place,
    transition,
    kind,
  }));

/** @param {Draft} draft @param {(uid: Uid) => string} tokens @returns {Draft} */
export function withEnd(draft, tokens) {
  const end = (/** @type {DraftNode} */ _, /** @type {Uid} */ uid) => ({
    end: kindOf(uid) === "places" && tokens(uid) !== "0" ? tokens(uid) : undefined,
  });
  return { ...changeNodes(draft, allNodes(draft), end), sets_end: true };
}

/** @type {WeakMap<Draft, string>} */
const gists = new WeakMap();

/** All of a draft but where it is drawn. @param {Draft} draft */
export function gist(draft) {
  const text = gists.get(draft) ?? JSON.stringify(draft, (key, value) => (key === "at" ? undefined : value));
  gists.set(draft, text);
  return text;
}

/** What a file keeps of a draft in any format, in an order of its own. @param {Draft} draft */
export function content(draft) {
  const nodes = KINDS.flatMap((kind) => draft[kind].map((node) => [kind, labelOf(node), node.tokens, node.capacity]));
  const arcs = draft.arcs.map(({ place, transition, kind, weight }) => [
    labelOf(draft.places[place]),
    labelOf(draft.transitions[transition]),
    kind,
    weight,
  ]);
  return String([...nodes, ...arcs].map((each) => JSON.stringify(each)).sort());
}

/** A count as the user typed it. @param {string} text @param {string} what @param {bigint} least */
export function count(text, what, least = 0n) {
  const value = /^\d+$/.test(text.trim()) ? BigInt(text) : -1n;
  if (value < least || value >= 2n ** 64n)
    throw new Error(`${what} must be a whole number from ${least} to 2^64 - 1, and not “${text}”.`);
  return String(value);
}
