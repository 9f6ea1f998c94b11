// Asking, playing, and choosing what to look at.

import * as api from "../api.js";
import { answer, folded, indexOf, kindOf, members, played, proof, shown, view, witnessStep } from "../model/derived.js";
import { act } from "../model/store.js";

/** @type {Question} */
const NOTHING = { places: [], reach: "", fire: "" };

export const reach = (/** @type {string} */ text) => act(() => ({ question: { ...NOTHING, reach: text.trim() } }));
export const forget = (/** @type {string[]} */ ids) =>
  act(({ question }) => ({ question: { ...NOTHING, places: question.places.filter((id) => !ids.includes(id)) } }));

/** A place joins the criterion or leaves it. Of a transition, it asks whether that can fire. @param {State} state @param {Key} key @returns {Partial<State>} */
function about(state, key) {
  const { net, question } = state;
  const ids = members(state, key).map((index) => net[kindOf(key)][index].id);
  if (kindOf(key) === "transitions") {
    const fire = (view(state) !== "slice" && folded(state)?.ids.transitions[indexOf(key)]) || ids[0];
    return { question: { ...NOTHING, fire: fire === question.fire ? "" : fire } };
  }
  const others = question.places.filter((id) => !ids.includes(id));
  return {
    question: {
      ...NOTHING,
      places: others.length + ids.length > question.places.length ? [...others, ...ids] : others,
    },
  };
}

/** @param {State} state @param {number} step */
const fired = (state, step) => ({ run: [...played(state), step], at: state.at + 1 });

/** What a click on a node does outside the editor. @param {Key} key */
export const pick = (key) =>
  act((state) => {
    if (state.mode === "why" || state.mode === "edit" || view(state) === "reduced") return { selected: { node: key } };
    if (state.mode === "ask") return about(state, key);
    const steps = kindOf(key) === "transitions" ? members(state, key) : [];
    // The server says why a transition cannot fire.
    const step = steps.find((each) => state.moment.enabled.includes(each)) ?? steps.at(0);
    return step === undefined ? null : fired(state, step);
  });

export const fire = (/** @type {number} */ step) => act((state) => fired(state, step));
export const fireAny = () =>
  act((state) => {
    const { enabled } = state.moment;
    return enabled.length ? fired(state, enabled[Math.floor(Math.random() * enabled.length)]) : null;
  });
export const goTo = (/** @type {number} */ at) => act(({ run }) => ({ at: Math.min(at, run.length) }));
export const stepBack = () => act(({ at }) => ({ at: Math.max(0, at - 1) }));
export const restart = () => act(() => ({ run: [], at: 0, from: [], sequence: null }));
/** Goes to where some steps lead from the marking that the question is about. */
export const follow = (/** @type {number[]} */ steps, at = steps.length) => act((state) => along(state, steps, at));

/** @param {State} state @param {number[]} steps @param {number} at */
const along = ({ from }, steps, at) => ({
  run: [...from, ...steps],
  at: from.length + Math.max(0, Math.min(at, steps.length)),
});

/** A step along the witness. A game that has left it comes back to its start. @param {number} by */
export const stepWitness = (by) =>
  act((state) => {
    const [witness, step] = [shown(state)?.indices.witness, witnessStep(state)];
    return witness ? along(state, witness, step === null ? 0 : step + by) : null;
  });

/** A step along the witness if the game is on it, and else along the game's own run. */
export const stepOn = () =>
  act((state) => {
    const [witness, step] = [shown(state)?.indices.witness, witnessStep(state)];
    return witness && step !== null && step < witness.length
      ? along(state, witness, step + 1)
      : { at: Math.min(state.at + 1, state.run.length) };
  });

export const sliceFromHere = () => act((state) => ({ from: played(state), sequence: null }));
export const sliceRun = () => act((state) => ({ from: [], sequence: played(state), chosen: "trace" }));
export const fromTheStart = () => act(() => ({ from: [], sequence: null }));

/** A selection is of the drawing, which may change with the slice. @param {State} state */
const keptSelection = (state) => (view(state) === "slice" ? null : state.selected);
export const choose = (/** @type {string | null} */ chosen) =>
  act((state) => ({ chosen, despiteProof: Boolean(chosen && proof(state)), selected: keptSelection(state) }));
export const compare = (/** @type {string | null} */ compared) => act(() => ({ compared }));
export const setView = (/** @type {View} */ wanted) =>
  act(({ mode }) => ({ view: wanted, selected: null, mode: mode === "edit" && wanted !== "net" ? "ask" : mode }));
export const setLevel = (/** @type {string} */ level) => act(() => ({ level, selected: null }));
export const unfold = (/** @type {boolean} */ unfolded) => act(() => ({ unfolded, selected: null }));
export const search = (/** @type {string} */ text) => act(() => ({ search: text }));
export const deselect = () => act(() => ({ selected: null, tool: "move" }));

export const cancel = () =>
  act(async (state) => {
    for (const run of [answer(state), state.found.reduction?.value]) if (run?.running) await api.cancel(run.run);
    return null;
  });
