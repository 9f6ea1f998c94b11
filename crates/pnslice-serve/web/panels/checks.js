// What is wrong with the net, how its requirements fare, and its properties.

import * as checking from "../actions/checking.js";
import { $, button, element, prose, refill, say, typed } from "../dom.js";
import { clue, clues } from "../model/derived.js";

/** The milliseconds without typing after which the requirements are decided. */
const PAUSE = 500;

const box = typed("requirements", HTMLTextAreaElement);
const [required, studied] = ["required", "studied"].map((id) => typed(id, HTMLDetailsElement));
/** The state's requirements when it was last shown. Only a change of those, such as a rename, refills the box. */
let known = "";
/** What the box has sent, and the state may not have yet. @type {Set<string>} */
const sent = new Set();
let wasStudying = false;
let timer = 0;

/** @param {State} state @param {ClueList} list @param {HTMLElement} parent */
function showClues(state, list, parent) {
  const [all, picked] = [clues(state, list), clue(state)];
  const item = (/** @type {Clue} */ each) => {
    const value = each.value
      ? [element("b", { className: `value ${each.value.replace(/.*\W/, "")}` }, each.value)]
      : [];
    const head = element(
      "button",
      { ariaPressed: String(each === picked), onclick: () => checking.pickClue(list, each.key) },
      ...value,
      // A formula without a name has only its number.
      element("b", {}, /^\d+$/.test(each.title) ? "" : each.title),
      " ",
      ...prose(each.text),
    );
    const lines = each === picked ? each.lines.map((line) => element("p", {}, ...prose(line))) : [];
    return element("li", {}, head, ...lines);
  };
  refill(parent, [all, all.indexOf(/** @type {Clue} */ (picked))], () => all.map(item));
}

/** @param {State} state */
export function showChecks(state) {
  const { findings, requirements, properties } = state.found;
  const [checked, isBusy] = [findings?.value, [findings, requirements, properties].some((each) => each?.isPending)];
  const isEmpty = !state.net.transitions.length;
  $("checks").ariaBusy = String(isBusy);
  const waiting = isEmpty ? "A net is checked as you draw it." : findings ? "Checking…" : "The check was cancelled.";
  // A net that is still being drawn would be sound just because nothing happens in it.
  const isIdle = checked?.end && !state.at && state.moment.marking.every((count) => count === "0");
  $("soundness").className = isIdle
    ? "open"
    : checked?.passed
      ? "passed"
      : checked?.findings.length
        ? "faulty"
        : "open";
  say($("soundness"), findings?.error ?? (isIdle ? "The net has no token yet." : (checked?.answer ?? waiting)));
  const notes = [
    ...(checked?.end ? [`Its end: ${checked.end.replace(" (from the file)", "")}`] : []),
    ...(checked?.warnings ?? []),
  ];
  say($("check-notes"), notes.join("; "));
  $("stop-checks").hidden = !isBusy;
  $("start-checks").hidden = !state.hasStoppedChecks && !findings?.error && !properties?.error;
  showClues(state, "findings", $("findings"));

  if (known !== state.work.requirements) {
    known = state.work.requirements;
    if (!sent.delete(known)) box.value = known;
    required.open ||= known !== "";
  }
  const verdicts = clues(state, "requirements").map(({ value }) => value);
  const [failing, open] = ["false", "undecided"].map((word) => verdicts.filter((each) => each === word).length);
  const tally = `${failing} of ${verdicts.length} false${open ? `, ${open} undecided` : ""}`;
  $("tally").textContent = requirements?.value ? tally : "";
  const objections = requirements?.value?.warnings.filter((each) => !checked?.warnings.includes(each));
  const trouble = requirements?.error ?? objections?.join("; ");
  say($("requirements-note"), trouble || (requirements?.isPending ? "Deciding…" : ""));
  $("requirements-note").className = trouble ? "warning" : "quiet";
  button("save-requirements").disabled = !state.work.requirements.trim();
  showClues(state, "requirements", $("judged"));

  if (wasStudying !== state.showsProperties) studied.open = wasStudying = state.showsProperties;
  say($("studied-note"), properties?.error ?? (properties?.isPending ? "Deciding…" : ""));
  showClues(state, "properties", $("net-properties"));
}

function commit() {
  clearTimeout(timer);
  if (box.value === known && !sent.size) return;
  const text = box.value;
  sent.add(text);
  checking.require(text).then(() => sent.delete(text));
}
box.oninput = () => {
  clearTimeout(timer);
  timer = setTimeout(commit, PAUSE);
};
box.onblur = commit;
studied.ontoggle = () => checking.showProperties(studied.open);
$("stop-checks").onclick = checking.stopChecks;
$("start-checks").onclick = checking.checkAgain;
$("save-requirements").onclick = checking.saveRequirements;
