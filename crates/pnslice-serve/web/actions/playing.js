// The token game, and walking along a witness or a clue's run.

import { played, startsWith, unrolled, way, wayStep } from "../model/derived.js";
import { change } from "../model/store.js";

/** @param {State} state @param {number} step */
export const fired = (state, step) => ({ run: [...played(state), step], at: state.at + 1 });

export const fire = (/** @type {number} */ step) => change((state) => fired(state, step));
export const fireAny = () =>
  change((state) => {
    const { enabled } = state.moment;
    return enabled.length ? fired(state, enabled[Math.floor(Math.random() * enabled.length)]) : null;
  });
export const goTo = (/** @type {number} */ at) => change(({ run }) => ({ at: Math.min(at, run.length) }));
export const stepBack = () => change(({ at }) => ({ at: Math.max(0, at - 1) }));
export const restart = () => change(() => ({ run: [], at: 0, from: [], sequence: null, left: null }));

/** Goes so many steps along a way. A run of the user's own that this replaces is kept. @param {State} state @param {Way} along @param {number} count */
export function walked(state, along, count) {
  const run = [...along.from, ...unrolled(along, Math.max(count, along.steps.length + along.cycle.length))];
  const isOwn = state.at > 0 && wayStep(state) === null && !startsWith(run, played(state));
  return {
    run,
    at: Math.min(along.from.length + Math.max(0, count), run.length),
    left: isOwn ? played(state) : state.left,
  };
}

/** @param {(step: number | null) => number} target The step to go to, from the one that the game is at. */
export const walk = (target) =>
  change((state) => {
    const along = way(state);
    return along && walked(state, along, target(wayStep(state)));
  });

/** Goes to where some steps lead from the marking that the question is about. */
export const follow = (/** @type {number[]} */ steps) =>
  change(({ from }) => ({ run: [...from, ...steps], at: from.length + steps.length }));
export const returnToOwnRun = () => change(({ left }) => left && { run: left, at: left.length, left: null });

/** A step along the way if the game is on it, and else along the game's own run. */
export const stepOn = () =>
  change((state) => {
    const [along, step] = [way(state), wayStep(state)];
    return along && step !== null && (step < along.steps.length || along.cycle.length)
      ? walked(state, along, step + 1)
      : { at: Math.min(state.at + 1, state.run.length) };
  });
