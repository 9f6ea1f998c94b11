// The changes to a draft that go by where its nodes are: moving, aligning, pasting and inserting.

import { KINDS, kindOf } from "./derived.js";
import * as drafts from "./drafts.js";

/** Nodes come to rest on a grid of this size, so that rows are easy to keep straight. */
export const GRID = 10;
/** Two nodes that are nearer than this lie on each other. */
const CLEARANCE = 28;
/** Two nodes that are this far apart have room for an arc between them. */
const SPACING = 60;

/** @type {(at: Point) => Point} */
export const snapped = ([x, y]) => [Math.round(x / GRID) * GRID, Math.round(y / GRID) * GRID];
/** @type {(a: Point, b: Point) => Point} */
export const plus = (a, b) => [a[0] + b[0], a[1] + b[1]];
/** @type {(a: Point, b: Point) => Point} */
export const minus = (a, b) => [a[0] - b[0], a[1] - b[1]];
/** @type {(a: Point, b: Point) => number} */
export const distance = (a, b) => Math.hypot(...minus(a, b));
/** @type {(draft: Draft, uid: Uid) => Point} */
const pointOf = (draft, uid) => drafts.nodeOf(draft, uid)?.at ?? [0, 0];

/** The node that lies at a point, if one does. @param {Draft} draft @param {Point} at */
export const nodeAt = (draft, at) =>
  drafts.allNodes(draft).find((uid) => distance(pointOf(draft, uid), at) < CLEARANCE);

/** The least shift, in steps of `by`, that puts some points clear of all nodes. @param {Draft} draft @param {Point[]} points @param {Point} by */
export function clearShift(draft, points, by, room = CLEARANCE) {
  const nodes = KINDS.flatMap((kind) => draft[kind].map(({ at }) => at));
  const isTaken = (/** @type {Point} */ point) => nodes.some((at) => distance(at, point) < room);
  /** @type {Point} */
  let shift = [0, 0];
  while (points.some((at) => isTaken(plus(at, shift)))) shift = plus(shift, by);
  return shift;
}

/** @type {(draft: Draft, uids: Uid[], by: Point) => Draft} */
export const moved = (draft, uids, by) =>
  drafts.changeNodes(draft, drafts.withTasks(draft, uids), ({ at }) => ({ at: plus(at, by) }));

/** Puts nodes in one row or one column, through their middle. Those that would meet move on along it. @param {Draft} draft @param {Uid[]} uids @param {"row" | "column"} line */
export function aligned(draft, uids, line) {
  const [along, across] = line === "row" ? [0, 1] : [1, 0];
  const where = (/** @type {Uid} */ uid) => pointOf(draft, uid);
  const middle = Math.round(uids.reduce((sum, uid) => sum + where(uid)[across], 0) / uids.length / GRID) * GRID;
  /** @type {Map<Uid, Point>} */
  const spots = new Map();
  let last = -Infinity;
  for (const uid of uids.toSorted((a, b) => where(a)[along] - where(b)[along] || where(a)[across] - where(b)[across])) {
    last = where(uid)[along] < last + CLEARANCE ? last + SPACING : where(uid)[along];
    spots.set(uid, line === "row" ? [last, middle] : [middle, last]);
  }
  return drafts.changeNodes(draft, uids, ({ at }, uid) => ({ at: spots.get(uid) ?? at }));
}

/** Some nodes and the arcs among them, as a draft of their own. @param {Draft} draft @param {Uid[]} uids */
export function copied(draft, uids) {
  const chosen = new Set(uids);
  return drafts.remove(draft, { nodes: drafts.allNodes(draft).filter((uid) => !chosen.has(uid)), arcs: [] });
}

/**
 * Adds a part beneath where it was, clear of all nodes. A node that was cut from this very net comes back as
 * itself, with all that its file says of it. Any other is a plain copy.
 * @param {Draft} draft @param {Draft} part @param {boolean} isOwn @returns {[Draft, Uid[]]}
 */
export function pasted(draft, part, isOwn) {
  const points = KINDS.flatMap((kind) => part[kind].map(({ at }) => at));
  const heights = points.map((at) => at[1]);
  const shift = clearShift(draft, points, snapped([0, Math.max(...heights) - Math.min(...heights) + 80]));
  /** @type {Map<Uid, Uid>} */
  const copies = new Map();
  for (const kind of KINDS)
    for (const node of part[kind]) {
      const [own, label, at] = [drafts.uidOf(kind, node), drafts.labelOf(node), plus(node.at, shift)];
      if (isOwn && !drafts.nodeOf(draft, own) && draft[kind].every(({ id }) => id !== node.id)) {
        draft = { ...draft, [kind]: [...draft[kind], { ...node, at }] };
        copies.set(own, own);
        continue;
      }
      const id = drafts.isTaken(draft, label) ? drafts.freeName(draft, `${label.replace(/_\d+$/, "")}_`, 2) : label;
      const [grown, uid] = drafts.addNode(draft, kind, { id, tokens: node.tokens, capacity: node.capacity, at });
      draft = grown;
      copies.set(own, uid);
    }
  for (const arc of part.arcs) {
    const { place, transition, kind } = drafts.refOf(part, arc);
    const ref = { place: copies.get(place) ?? "", transition: copies.get(transition) ?? "", kind };
    draft = drafts.putArc(draft, ref, arc.weight);
  }
  return [draft, [...copies.values()]];
}

/**
 * Leads an arc through a node. Places and transitions must alternate, so a new node of the other kind
 * comes too. All three arcs have the old weight, and so the same tokens arrive.
 * @param {Draft} draft @param {Uid} uid @param {ArcRef[]} line
 */
export function inserted(draft, uid, line) {
  const [ref, arc] = [line[0], drafts.arcOf(draft, line[0])];
  if (!arc || line.length > 1 || !["input", "output"].includes(ref.kind))
    throw new Error("A node can be inserted only in an ordinary arc.");
  if (uid === ref.place || uid === ref.transition) throw new Error("That node is an end of the arc already.");
  const [from, to] = ref.kind === "input" ? [ref.place, ref.transition] : [ref.transition, ref.place];
  const alike = kindOf(from) === kindOf(uid) ? from : to;
  const [a, b] = [uid, alike].map((each) => pointOf(draft, each));
  const middle = snapped([(a[0] + b[0]) / 2, (a[1] + b[1]) / 2]);
  const isUpright = Math.abs(a[0] - b[0]) < Math.abs(a[1] - b[1]);
  const at = plus(middle, clearShift(draft, [middle], isUpright ? [GRID, 0] : [0, GRID], SPACING));
  const rest = drafts.remove(draft, { nodes: [], arcs: line });
  const [grown, other] = drafts.addNode(rest, kindOf(uid) === "places" ? "transitions" : "places", { at });
  const chain = alike === from ? [from, other, uid, to] : [from, uid, other, to];
  return [1, 2, 3].reduce(
    (draft, end) => drafts.putArc(draft, drafts.arcBetween("arc", chain[end - 1], chain[end]), arc.weight),
    grown,
  );
}
