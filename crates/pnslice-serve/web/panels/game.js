// The way to walk along, and the token game. Both show the one run of the state.

import { sliceFromHere, sliceRun } from "../actions/asking.js";
import { endHere } from "../actions/editing.js";
import * as playing from "../actions/playing.js";
import { $, button, element, refill, scrollTo } from "../dom.js";
import { answer, clue, keyOf, label, order, played, view, way, wayStep } from "../model/derived.js";

const MOST_CHIPS = 200;

/** @type {(state: State, transition: number) => string} */
const name = (state, transition) => label(state, keyOf("transitions", transition));

/**
 * Shows some steps round the one that was last played, and says how many it leaves out.
 * @param {HTMLElement} box @param {State} state @param {Omit<Way, "from">} run @param {number | null} done @param {(count: number) => unknown} goTo
 */
function showSteps(box, state, { steps, cycle }, done, goTo) {
  const [all, first] = [[...steps, ...cycle], Math.max(0, (done ?? 0) - MOST_CHIPS / 2)];
  const chip = (/** @type {number} */ transition, /** @type {number} */ offset) => {
    const number = first + offset + 1;
    const properties = {
      className: [number < (done ?? 0) && "done", number > steps.length && "loop"].filter(Boolean).join(" "),
      ariaCurrent: number === done ? "step" : null,
      onclick: () => goTo(number),
    };
    const start = number === steps.length + 1 ? [element("span", {}, "then for ever ↻")] : [];
    return [...start, element("button", properties, name(state, transition))];
  };
  const gap = (/** @type {number} */ count) =>
    count > 0 ? [element("span", { className: "quiet" }, `… ${count} more`)] : [];
  const chips = () => all.slice(first, first + MOST_CHIPS).flatMap(chip);
  if (
    refill(box, [state.net.key, all, done], () => [...gap(first), ...chips(), ...gap(all.length - first - MOST_CHIPS)])
  )
    scrollTo(box, "[aria-current]");
}

/** @param {State} state @param {boolean} hasMarking */
function showWay(state, hasMarking) {
  const [{ steps, cycle }, step] = [way(state) ?? { steps: [], cycle: [] }, wayStep(state)];
  $("witness-panel").hidden = !(steps.length + cycle.length) || !hasMarking;
  $("way").textContent = clue(state) ? "Its run" : "The way there";
  const inLoop = step !== null && step > steps.length ? ((step - steps.length - 1) % cycle.length) + 1 : 0;
  $("step").textContent =
    step === null
      ? "off this way"
      : inLoop
        ? `loop, step ${inLoop} of ${cycle.length}`
        : `step ${step} of ${steps.length}`;
  button("step-back").disabled = step === 0;
  button("step-on").disabled = step === steps.length && !cycle.length;
  showSteps($("witness"), state, { steps, cycle }, inLoop ? steps.length + inLoop : step, (count) =>
    playing.walk(() => count),
  );
}

/** @param {State} state */
export function showGame(state) {
  const { net, at, moment } = state;
  const hasMarking = !net.only_structure && view(state) !== "reduced";
  showWay(state, hasMarking);

  $("game").hidden = !hasMarking;
  const more = moment.enabled.length - MOST_CHIPS;
  refill($("enabled"), [net.key, moment.enabled], () => [
    ...moment.enabled
      .slice(0, MOST_CHIPS)
      .map((each) => element("button", { onclick: () => playing.fire(each) }, `▸ ${name(state, each)}`)),
    ...(more > 0 ? [`and ${more} more`] : moment.enabled.length ? [] : ["Nothing can fire."]),
  ]);
  $("played-row").hidden = !at;
  showSteps($("played"), state, { steps: played(state), cycle: [] }, at, playing.goTo);
  button("random").disabled = !moment.enabled.length;
  button("undo").disabled = !at;
  button("reset").disabled = !at && !state.sequence;
  $("own-run").hidden = !state.left;
  button("slice-here").disabled = !at || !order(state);
  button("slice-run").disabled = !at || !order(state) || Boolean(answer(state)?.is_formula);
  button("end-here").disabled = !at || !net.editable;
}

// A game that has left the way comes back to its start.
$("step-back").onclick = () => playing.walk((step) => (step ?? 1) - 1);
$("step-on").onclick = () => playing.walk((step) => (step ?? -1) + 1);
$("own-run").onclick = playing.returnToOwnRun;
$("random").onclick = playing.fireAny;
$("undo").onclick = playing.stepBack;
$("reset").onclick = playing.restart;
$("slice-run").onclick = sliceRun;
$("slice-here").onclick = sliceFromHere;
$("end-here").onclick = endHere;
