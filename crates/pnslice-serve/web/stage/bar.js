// The controls above the picture, and the legend below it.

import { setView, unfold } from "../actions/asking.js";
import { setMode, tidy, travel } from "../actions/editing.js";
import { $, button, element, input, refill } from "../dom.js";
import { asked, clue, compared, hasNetPicture, lit, shown, view } from "../model/derived.js";
import { current } from "../model/store.js";
import { viewport } from "./canvas.js";
import { panes } from "./graphs.js";

/** @type {Record<Exclude<Mode, "edit"> | Tool, string>} */
const HINTS = {
  ask: "Click places to slice for them, or a transition to ask whether it can fire.",
  play: "Click a transition to fire it.",
  why: "Click a node to see why it is in the slice, or why not.",
  move: "Click or drag round nodes to select them; Shift adds. Drop a loose one on an arc to insert it.",
  place: "Click where the place goes.",
  transition: "Click where the transition goes.",
  arc: "Drag from one node to the other, or click both.",
  inhibitor: "Drag from the place to the transition that it blocks.",
  reset: "Drag from the place to the transition that empties it.",
};
/** @type {Partial<Record<View, string>>} */
const VIEW_HINTS = { reduced: "Click a node to see what it stands for.", graphs: "Click a marking to go there." };

const choices = (/** @type {string} */ id) => [...$(id).querySelectorAll("button")].filter(({ value }) => value);

/** @param {string} id @param {string | null} chosen @param {(value: string) => boolean} isPossible */
function showChoices(id, chosen, isPossible = () => true) {
  for (const each of choices(id))
    Object.assign(each, { ariaPressed: String(each.value === chosen), disabled: !isPossible(each.value) });
}

/** @param {State} state */
export function showBar(state) {
  const { net, work, mode, tool } = state;
  const needsTokens = (/** @type {string} */ value) =>
    net.only_structure && ["play", "reduced", "graphs"].includes(value);
  showChoices("views", view(state), (value) => !needsTokens(value) && (value !== "net" || hasNetPicture(state)));
  showChoices(
    "modes",
    VIEW_HINTS[view(state)] ? null : mode,
    (value) => !needsTokens(value) && (value !== "edit" || net.editable),
  );
  showChoices("tools", tool);
  $("tools").hidden = mode !== "edit";
  button("undo-edit").disabled = work.at === 0;
  button("redo-edit").disabled = work.at + 1 >= work.drafts.length;
  $("unfolded-label").hidden = !net.folded || ["reduced", "graphs"].includes(view(state));
  input("unfolded").checked = state.unfolded;
  $("zoom").hidden = view(state) === "list";
  $("hint").textContent = VIEW_HINTS[view(state)] ?? HINTS[mode === "edit" ? tool : mode];
  const entries = Object.entries(legend(state)).filter(([, text]) => text);
  refill($("legend"), entries, () => entries.map(([className, text]) => element("li", { className }, String(text))));
}

/** @param {State} state @returns {Record<string, unknown>} */
function legend(state) {
  if (view(state) === "graphs") return { kept: "the start", asked: "a deadlock", lit: "the marking now" };
  const some = (/** @type {ByKind<number>} */ { places, transitions }) => places.length + transitions.length > 0;
  if (view(state) === "reduced") return { asked: some(asked(state)) && "asked about" };
  const [first, second, hasMarking] = [shown(state)?.algorithm, compared(state)?.algorithm, !state.net.only_structure];
  const game = {
    enabled: hasMarking && "can fire",
    fired: state.at > 0 && "just fired",
    final: state.net.end.length > 0 && "marked at the end",
  };
  const picked = clue(state);
  if (picked) {
    const blamed = some(picked.blamed) && (state.clue?.list === "properties" ? "named in the evidence" : "to blame");
    return { blamed, kept: picked.slice && "in its slice", dropped: picked.slice && "sliced away", ...game };
  }
  return {
    asked: some(asked(state)) && "asked about",
    lit: some(lit(state)) && (state.found.because ? "its way to the question" : "named in the reason"),
    both: second && "in both slices",
    kept: first && (second ? `only in ${first}` : `in the ${first} slice`),
    other: second && `only in ${second}`,
    dropped: first && view(state) !== "slice" && "sliced away",
    ...game,
  };
}

/** @param {(each: typeof viewport) => void} move */
function onViewports(move) {
  const state = current();
  (state && view(state) === "graphs" ? panes.map((pane) => pane.viewport) : [viewport]).forEach(move);
}

for (const each of choices("views")) each.onclick = () => setView(/** @type {View} */ (each.value));
for (const each of choices("modes")) each.onclick = () => setMode(/** @type {Mode} */ (each.value));
for (const each of choices("tools")) each.onclick = () => setMode("edit", /** @type {Tool} */ (each.value));
$("undo-edit").onclick = () => travel(-1);
$("redo-edit").onclick = () => travel(1);
$("tidy").onclick = () => tidy().then(() => viewport.fit());
$("unfolded").onchange = () => unfold(input("unfolded").checked);
$("zoom-in").onclick = () => onViewports((each) => each.zoom(1.25));
$("zoom-out").onclick = () => onViewports((each) => each.zoom(0.8));
$("fit").onclick = () => onViewports((each) => each.fit());
