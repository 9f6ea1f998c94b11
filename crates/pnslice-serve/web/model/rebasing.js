// A draft's positions are those of a picture, and another release may draw the same file otherwise.
// Stored work is brought to today's picture, so that saving it moves only what the user has moved.

import { distance, minus, plus } from "./arranging.js";
import { KINDS } from "./derived.js";

/**
 * Each node keeps its offset from where the first draft has it, and a new one from the nearest of those.
 * A layout that is the user's own stays as it is.
 * @param {Draft} draft @param {Draft} first @param {Draft} fresh @param {boolean} hasPositions @returns {Draft}
 */
function rebasedDraft(draft, first, fresh, hasPositions) {
  const homes = KINDS.flatMap((kind) => first[kind].map(({ at }, index) => ({ old: at, now: fresh[kind][index].at })));
  /** @type {(kind: Kind, node: DraftNode) => (typeof homes)[number]} */
  const homeOf = (kind, { origin, at }) =>
    origin === null
      ? homes.reduce((best, each) => (distance(each.old, at) < distance(best.old, at) ? each : best))
      : homes[origin + (kind === "places" ? 0 : first.places.length)];
  const moved = KINDS.flatMap((kind) => draft[kind].filter((node) => distance(homeOf(kind, node).old, node.at) > 0.01));
  const isOwnLayout = moved.filter(({ origin }) => origin !== null).length * 2 > homes.length;
  const stays = isOwnLayout || (!hasPositions && moved.length > 0);
  const [places, transitions] = KINDS.map((kind) =>
    draft[kind].map((node) => {
      const { old, now } = homeOf(kind, node);
      const at = stays ? node.at : plus(now, minus(node.at, old));
      // Older drafts lack these two.
      const { task, end } = node.origin === null ? node : fresh[kind][node.origin];
      return { ...node, at, task, end: draft.sets_end ? node.end : end };
    }),
  );
  return { ...draft, places, transitions };
}

/** @param {Work} work @param {Draft} fresh The server's draft of the net before any edit. @param {boolean} hasPositions @returns {Work} */
export function rebased(work, fresh, hasPositions) {
  const [first] = work.drafts;
  const isSameNet = KINDS.every((kind) => first[kind].length === fresh[kind].length);
  const isEmpty = KINDS.every((kind) => !fresh[kind].length);
  if (!isSameNet || isEmpty || JSON.stringify(first) === JSON.stringify(fresh)) return work;
  const drafts = new Map([[first, fresh]]);
  const now = (/** @type {Draft} */ old) =>
    drafts.get(old) ?? drafts.set(old, rebasedDraft(old, first, fresh, hasPositions)).get(old) ?? old;
  return { ...work, drafts: work.drafts.map(now), savedDraft: work.savedDraft && now(work.savedDraft) };
}
