// The witness and the token game. Both show the one run of the state.

import * as asking from "../actions/asking.js";
import { $, button, element, refill } from "../dom.js";
import { order, played, shown, view, witnessStep } from "../model/derived.js";

const MOST_CHIPS = 200;

/** Some steps round the one that was last played. @param {State} state @param {number[]} steps @param {number | null} done @param {(count: number) => unknown} goTo */
function chips({ net }, steps, done, goTo) {
  const first = Math.max(0, (done ?? 0) - MOST_CHIPS / 2);
  return steps.slice(first, first + MOST_CHIPS).map((transition, offset) => {
    const number = first + offset + 1;
    const properties = {
      className: number < (done ?? 0) ? "done" : "",
      ariaCurrent: number === done ? "step" : null,
      onclick: () => goTo(number),
    };
    return element("button", properties, net.labels.transitions[transition]);
  });
}

/** @param {State} state */
export function showGame(state) {
  const { net, at, run, moment } = state;
  const hasMarking = !net.only_structure && view(state) !== "reduced";
  const [witness, step] = [shown(state)?.indices.witness ?? [], witnessStep(state)];
  $("witness-panel").hidden = !witness.length || !hasMarking;
  $("step").textContent = step === null ? "off this way" : `step ${step} of ${witness.length}`;
  button("step-back").disabled = step === 0;
  button("step-on").disabled = step === witness.length;
  refill($("witness"), [net.key, witness, step], () =>
    chips(state, witness, step, (count) => asking.follow(witness, count)),
  );

  $("game").hidden = !hasMarking;
  const more = moment.enabled.length - MOST_CHIPS;
  refill($("enabled"), [net.key, moment.enabled], () => [
    ...moment.enabled
      .slice(0, MOST_CHIPS)
      .map((each) => element("button", { onclick: () => asking.fire(each) }, `▸ ${net.labels.transitions[each]}`)),
    ...(more > 0 ? [`and ${more} more`] : moment.enabled.length ? [] : ["Nothing can fire."]),
  ]);
  $("played-row").hidden = !at;
  refill($("played"), [net.key, run, at], () => chips(state, played(state), at, asking.goTo));
  button("random").disabled = !moment.enabled.length;
  button("undo").disabled = !at;
  button("reset").disabled = !at && !state.sequence;
  button("slice-run").disabled = button("slice-here").disabled = !at || !order(state);
}

$("step-back").onclick = () => asking.stepWitness(-1);
$("step-on").onclick = () => asking.stepWitness(1);
$("random").onclick = asking.fireAny;
$("undo").onclick = asking.stepBack;
$("reset").onclick = asking.restart;
$("slice-run").onclick = asking.sliceRun;
$("slice-here").onclick = asking.sliceFromHere;
