// Asking, and choosing what to look at.

import * as api from "../api.js";
import { NO_SELECTION, answer, indexOf, kindOf, members, played, proof, view } from "../model/derived.js";
import { change } from "../model/store.js";
import { fired } from "./playing.js";

/** @type {Question} */
const NOTHING = { places: [], reach: "", fire: "", stuck: false, fair: "" };

/** A question takes the picture back from a clue. The same one again is a new search. @param {State} state @param {Partial<Question>} parts */
function asking({ question: old, round }, parts) {
  const question = { ...NOTHING, ...parts };
  return { question, clue: null, round: round + Number(JSON.stringify(question) === JSON.stringify(old)) };
}

/** @param {string} text A condition or a formula. @param {string} fair */
export const ask = (text, fair) => change((state) => asking(state, { reach: text.trim(), fair: fair.trim() }));
export const askAgain = () => change((state) => asking(state, state.question));
export const findDeadlock = () => change((state) => asking(state, { stuck: true }));
export const forget = (/** @type {string[]} */ ids) =>
  change((state) => asking(state, { places: state.question.places.filter((id) => !ids.includes(id)) }));

/** A place joins the criterion or leaves it. Of a transition, it asks whether that can fire. @param {State} state @param {Key} key */
function about(state, key) {
  const { net, question } = state;
  const ids = members(state, key).map((index) => net[kindOf(key)][index].id);
  if (kindOf(key) === "transitions") {
    const fire = (key[0] === "c" && net.folded?.ids.transitions[indexOf(key)]) || ids[0];
    return asking(state, { fire: fire === question.fire ? "" : fire });
  }
  const others = question.places.filter((id) => !ids.includes(id));
  return asking(state, { places: others.length + ids.length > question.places.length ? [...others, ...ids] : others });
}

/** What a click on a node does outside the editor. @param {Key} key */
export const pick = (key) =>
  change((state) => {
    if (state.mode === "why" || view(state) === "reduced") return { picked: key };
    if (state.mode !== "play") return about(state, key);
    const steps = kindOf(key) === "transitions" ? members(state, key) : [];
    // The server says why a transition cannot fire.
    const step = steps.find((each) => state.moment.enabled.includes(each)) ?? steps.at(0);
    return step === undefined ? null : fired(state, step);
  });

export const sliceFromHere = () => change((state) => ({ from: played(state), sequence: null, clue: null }));
export const sliceRun = () => change((state) => ({ from: [], sequence: played(state), chosen: "trace", clue: null }));
export const fromTheStart = () => change(() => ({ from: [], sequence: null }));

export const choose = (/** @type {string | null} */ chosen) =>
  change((state) => ({ chosen, despiteProof: Boolean(chosen && proof(state)), clue: null }));
export const compare = (/** @type {string | null} */ compared) => change(() => ({ compared }));
export const setView = (/** @type {View} */ wanted) =>
  change(({ mode, clue }) => ({
    view: wanted,
    picked: null,
    clue: wanted === "net" || wanted === "list" ? clue : null,
    mode: mode === "edit" && wanted !== "net" ? "ask" : mode,
  }));
export const setLevel = (/** @type {string} */ level) => change(() => ({ level, picked: null }));
export const unfold = (/** @type {boolean} */ unfolded) => change(() => ({ unfolded, picked: null }));
export const search = (/** @type {string} */ text) => change(() => ({ search: text }));
export const unpick = () => change(() => ({ picked: null }));
export const deselect = () => change(() => ({ picked: null, selected: NO_SELECTION, clue: null, tool: "move" }));

export const cancel = () =>
  change(async (state) => {
    for (const run of [answer(state), state.found.reduction?.value]) if (run?.running) await api.cancel(run.run);
    return null;
  });
