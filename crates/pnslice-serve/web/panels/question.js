// The question, and its answer in a sentence.

import { ask, askAgain, cancel, findDeadlock, forget, fromTheStart } from "../actions/asking.js";
import { $, counted, element, input, refill, say } from "../dom.js";
import { answer, asked, byIds, hasMissed, keyOf, label, proof } from "../model/derived.js";
import { current } from "../model/store.js";
import { complete } from "./completion.js";

const MOST_CHIPS = 60;

/** The places of the criterion, with all colours of a place as one. @param {State} state */
function groups(state) {
  const { net, question } = state;
  const left = new Set(byIds(net, "places", question.places));
  const whole = (net.folded?.ranges.places ?? []).flatMap(([first, end], at) => {
    const all = Array.from({ length: end - first }, (_, offset) => first + offset);
    return all.every((place) => left.has(place)) && all.every((place) => left.delete(place))
      ? [{ text: net.folded?.labels.places[at], all }]
      : [];
  });
  const single = [...left].map((place) => ({ text: label(state, keyOf("places", place)), all: [place] }));
  return [...whole, ...single]
    .slice(0, MOST_CHIPS)
    .map(({ text, all }) => ({ text, ids: all.map((place) => net.places[place].id) }));
}

/** @param {string} text @param {() => unknown} onclick */
const chip = (text, onclick) =>
  element("button", { type: "button", ariaLabel: `Remove ${text}`, onclick }, `${text} ×`);

/** The question that the fields were last given, so that typing is not overwritten. */
let filled = "";

/** The sentence that answers the question, and the class that colours it. @param {State} state */
function verdict(state) {
  const [fetched, status] = [state.found.answer, answer(state)];
  if (!fetched) {
    const hint = state.net.only_structure
      ? "Click places to slice the net for them."
      : "Click places, or type a condition to reach or a formula to decide.";
    return { kind: "none", text: hint };
  }
  if (fetched.error) return { kind: "failed", text: fetched.error };
  if (hasMissed(state)) return { kind: "open", text: "This run does not get there." };
  if (!status?.answer) return { kind: "open", text: status && !status.running ? status.progress : "Working it out…" };
  const holds = status.slices.find((row) => row.verdict !== undefined)?.verdict;
  if (holds !== undefined) return { kind: holds ? "never" : "broken", text: status.answer };
  const isReached = status.slices.some((row) => row.indices.witness);
  return { kind: proof(state) ? "never" : isReached ? "reached" : "open", text: status.answer };
}

/** @param {State} state */
export function showQuestion(state) {
  const { net, question, from, sequence } = state;
  if (filled !== JSON.stringify([question, state.round]))
    [input("condition").value, input("fair").value] = [question.reach, question.fair];
  filled = JSON.stringify([question, state.round]);
  $("conditions").hidden = net.only_structure;

  const steps = asked(state).transitions;
  const fire =
    question.fire && `${steps.length === 1 ? label(state, keyOf("transitions", steps[0])) : question.fire} fires`;
  const goal = question.stuck ? "a deadlock" : fire;
  const origin = from.length
    ? `after ${counted(from.length, "step")}`
    : sequence && `in a run of ${counted(sequence.length, "step")}`;
  const places = groups(state);
  refill($("criterion"), [places, goal, origin], () => [
    ...places.map(({ text = "", ids }) => chip(text, () => forget(ids))),
    ...(goal ? [chip(goal, () => forget([]))] : []),
    ...(origin ? [Object.assign(chip(origin, fromTheStart), { className: "origin" })] : []),
  ]);

  const [{ kind, text }, status] = [verdict(state), answer(state)];
  $("verdict").className = kind;
  say($("answer"), text);
  const evidence = status?.slices.find((row) => row.evidence)?.evidence;
  say($("reason"), hasMissed(state) ? "" : (evidence?.join(" ") ?? status?.reason));
  $("fair-label").hidden = !question.fair && !status?.is_formula;
  const isCutShort = status?.slices.some((row) => row.status === "unknown") && !status.running;
  $("again").hidden = !isCutShort && !state.found.answer?.error?.includes("workbench");

  const busy = [status, state.found.reduction?.value].find((each) => each?.running);
  $("running").hidden = !busy?.progress;
  $("progress").textContent = busy ? `${busy.running}: ${busy.progress}` : "";
  const gone = question.places.filter((id) => !byIds(net, "places", [id]).length);
  const missing = gone.length ? [`The question leaves out ${gone.join(", ")}, which this net does not have`] : [];
  say($("warnings"), [...missing, ...net.warnings].join("; "));
}

complete(input("condition"), $("offers"), () => current()?.net);
$("conditions").onsubmit = (event) => (event.preventDefault(), ask(input("condition").value, input("fair").value));
$("deadlock").onclick = findDeadlock;
$("again").onclick = askAgain;
$("cancel").onclick = cancel;
