// The selected node or arc: its fields in the editor, why it is in the slice, or what it stands for.

import * as editing from "../actions/editing.js";
import { $, element, input, prose, refill, say, select } from "../dom.js";
import { KINDS, keyOf, kindOf, label, lit, members, proof, reduced, shown, view } from "../model/derived.js";
import { arcOf, nodeOf } from "../model/drafts.js";

const MOST_ORIGINS = 200;

/** What each field was last given, so that a redrawing does not overwrite typing. @type {WeakMap<Element, string>} */
const filled = new WeakMap();

/** @param {string} id @param {unknown} owner @param {string | null} value Null hides it. @param {(text: string) => unknown} set */
function showField(id, owner, value, set) {
  const [field, key] = [input(id), JSON.stringify([owner, value])];
  if (field.parentElement) field.parentElement.hidden = value === null;
  if (filled.get(field) !== key || field !== document.activeElement) field.value = value ?? "";
  filled.set(field, key);
  field.onchange = () => set(field.value);
}

/** @param {State} state */
function showFields({ mode, work, net, selected }) {
  const draft = work.drafts[work.at];
  const key = mode === "edit" && selected && "node" in selected ? selected.node : "";
  const [node, arc] = [
    key && nodeOf(draft, key),
    mode === "edit" && selected && "arc" in selected && arcOf(draft, selected.arc),
  ];
  $("fields").hidden = !node && !arc;
  const place = node && kindOf(key) === "places" ? node : null;
  showField("name", key, node ? (node.name ?? node.id) : null, (text) => editing.rename(key, text));
  showField("tokens", key, place && place.tokens, (text) => editing.setTokens(key, text));
  showField("capacity", key, place && (place.capacity ?? ""), (text) => editing.setCapacity(key, text));
  showField(
    "weight",
    selected,
    arc && arc.kind !== "reset" ? arc.weight : null,
    (text) => arc && editing.setWeight(arc, text),
  );
  $("kind-label").hidden = !arc;
  if (!arc) return void ($("selected").textContent = place ? "Place" : "Transition");
  $("selected").textContent =
    `Arc between ${net.labels.places[arc.place]} and ${net.labels.transitions[arc.transition]}`;
  select("kind").value = arc.kind;
  $("kind").onchange = () => editing.setKind(arc, /** @type {ArcKind} */ (select("kind").value));
}

/** @param {State} state */
function withoutSlice(state) {
  const key = state.selected && "node" in state.selected ? state.selected.node : null;
  if (!key || !proof(state)) return "No slice is on show.";
  const isNamed = kindOf(key) === "places" && members(state, key).some((place) => lit(state).places.includes(place));
  return `There is no slice, since it never happens. The reason above ${isNamed ? "rests on" : "does not name"} \`${label(state, key)}\`.`;
}

/** @param {State} state */
function showWhy(state) {
  const { because } = state.found;
  $("why").hidden = state.mode !== "why" || !state.selected || view(state) === "reduced";
  say(
    $("because"),
    because
      ? (because.error ?? because.value?.answer)
      : shown(state)
        ? "It has no binding, so no slice has it."
        : withoutSlice(state),
  );
  const links = because?.value?.links ?? [];
  refill($("links"), links, () => links.map((link) => element("li", {}, ...prose(link))));
}

/** @param {State} state */
function showOrigins(state) {
  const row = view(state) === "reduced" ? reduced(state) : null;
  const chosen = state.selected && "node" in state.selected ? state.selected.node : null;
  const keys = row
    ? KINDS.flatMap((kind) => row[kind].map((_, at) => keyOf(kind, at))).filter(
        (key, at) => at < MOST_ORIGINS || key === chosen,
      )
    : [];
  const lines = keys.map((key) => ({
    key,
    name: label(state, key),
    origins: members(state, key).map((index) => state.net.labels[kindOf(key)][index]),
  }));
  refill($("origins"), [lines, chosen], () =>
    lines.map(({ key, name, origins }) => {
      const head = element("th", { scope: "row" }, `${kindOf(key) === "places" ? "○" : "□"} ${name}`);
      return element(
        "tr",
        { className: key === chosen ? "shown" : "" },
        head,
        element("td", {}, origins.join(", ") || "nothing of the net"),
      );
    }),
  );
  $("origins").querySelector(".shown")?.scrollIntoView({ block: "nearest" });
}

/** @param {State} state */
export function showSelection(state) {
  showFields(state);
  showWhy(state);
  showOrigins(state);
}

$("delete").onclick = editing.remove;
// Undo then takes back the edit, and not just the typing.
$("fields").addEventListener(
  "keydown",
  ({ key, target }) =>
    key === "Enter" && target instanceof HTMLInputElement && $("canvas").focus({ preventScroll: true }),
);
