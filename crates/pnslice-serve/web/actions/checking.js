// Findings, requirements and properties.

import { offerFile } from "../dom.js";
import { clue, clues, view, way } from "../model/derived.js";
import { change, current } from "../model/store.js";
import { walked } from "./playing.js";

/** The milliseconds between two moves of a run that plays by itself. */
const PACE = 450;
/** A long run takes several steps in each move, so that it has no more moves than this. */
const MOST_MOVES = 12;

/** Shows a clue and plays its run, once round its loop. The clue on show is put away instead. @param {ClueList} list @param {string} key */
export async function pickClue(list, key) {
  const [wanted, isStill] = [{ list, key }, matchMedia("(prefers-reduced-motion: reduce)").matches];
  await change((state) => {
    if (state.clue?.list === list && state.clue.key === key) return { clue: null };
    const [along, isOnNet] = [way({ ...state, clue: wanted }), ["net", "list"].includes(view(state))];
    const count = along && isStill ? along.steps.length + along.cycle.length : 0;
    const game =
      along && (along.steps.length || along.cycle.length || list !== "properties") && walked(state, along, count);
    return { clue: wanted, picked: null, view: isOnNet ? state.view : null, ...game };
  });
  for (let state = current(); state?.clue === wanted && state.at < state.run.length && way(state); state = current()) {
    const { at, run } = state;
    await new Promise((resolve) => setTimeout(resolve, PACE));
    // Any step of the user's own ends the playing.
    if (current()?.clue !== wanted || current()?.at !== at || current()?.run !== run) return;
    const next = Math.min(at + Math.ceil(run.length / MOST_MOVES), run.length);
    await change((now) => (now.run === run && now.at === at ? { at: next } : null));
    if (current()?.at !== next) return;
  }
}

export function nextFinding() {
  const state = current();
  const all = state ? clues(state, "findings") : [];
  if (state && all.length)
    pickClue("findings", all[(all.findIndex((each) => each === clue(state)) + 1) % all.length].key);
}

export const stopChecks = () => change(() => ({ hasStoppedChecks: true }));
export const checkAgain = () =>
  change(({ hasStoppedChecks, losses }) => ({ hasStoppedChecks: false, losses: losses + Number(!hasStoppedChecks) }));
export const showProperties = (/** @type {boolean} */ showsProperties) =>
  change((state) => (state.showsProperties === showsProperties ? null : { showsProperties, hasStoppedChecks: false }));
export const require = (/** @type {string} */ requirements) =>
  change(({ work }) =>
    work.requirements === requirements ? null : { work: { ...work, requirements }, hasStoppedChecks: false },
  );

export const saveRequirements = () =>
  change(({ work }) => {
    const name = `${work.file.replace(/\..*/, "") || "net"}_requirements.txt`;
    offerFile(new Blob([work.requirements.replace(/\n?$/, "\n")]), name);
    return { work: { ...work, savedRequirements: work.requirements } };
  });
