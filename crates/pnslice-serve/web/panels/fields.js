// The editor's fields. A field is about what was selected when it was entered. It commits on Enter or
// when it is left, and Escape takes back what was typed.

import * as editing from "../actions/editing.js";
import { $, counted, input, select } from "../dom.js";
import { kindOf } from "../model/derived.js";
import { arcOf, isLoop, labelOf, nodeOf } from "../model/drafts.js";
import { current, isChanging } from "../model/store.js";

const TEXTS = ["name", "tokens", "capacity", "end", "weight", "returned"];
const field = (/** @type {string} */ id) => (id === "kind" ? select(id) : input(id));

/** What the state has for each field. Null hides the field. @type {Record<string, string | null>} */
let values = {};
/** The field that holds something which the user has not committed yet. @type {string | null} */
let touched = null;

/** @param {Draft} draft @param {Selected} selected */
function valuesOf(draft, { nodes, arcs }) {
  const all = nodes.flatMap((uid) => nodeOf(draft, uid) ?? []);
  const places = !arcs.length && nodes.every((uid) => kindOf(uid) === "places") ? all : [];
  const lines = nodes.length ? [] : arcs.flatMap((arc) => arcOf(draft, arc) ?? []);
  const isRead = lines.length === 2 && isLoop(arcs);
  /** What some nodes or arcs have in common, or else an empty text. @param {string[]} texts */
  const common = (texts) => (!texts.length ? null : texts.every((text) => text === texts[0]) ? texts[0] : "");
  return {
    name: all.length === 1 && !arcs.length ? labelOf(all[0]) : null,
    tokens: common(places.map(({ tokens }) => tokens)),
    capacity: common(places.map(({ capacity }) => capacity ?? "")),
    end: common(places.map(({ end }) => end ?? "0")),
    kind: isRead ? "read" : lines.length === 1 ? lines[0].kind : null,
    weight: lines.some(({ kind }) => kind === "reset")
      ? null
      : common(lines.slice(0, isRead ? 1 : undefined).map(({ weight }) => weight)),
    returned: isRead ? lines[1].weight : null,
  };
}

/** @param {Draft} draft @param {Selected} selected */
function heading(draft, { nodes, arcs }) {
  const name = (/** @type {Uid} */ uid) => labelOf(nodeOf(draft, uid) ?? draft.places[0]);
  if (nodes.length === 1 && !arcs.length) return kindOf(nodes[0]) === "places" ? "Place" : "Transition";
  if (values.kind) return `Arc between ${name(arcs[0].place)} and ${name(arcs[0].transition)}`;
  const parts = [nodes.length && counted(nodes.length, "node"), arcs.length && counted(arcs.length, "arc")];
  return parts.filter(Boolean).join(" and ");
}

/** @param {State} state */
export function showFields({ mode, work, selected }) {
  const draft = work.drafts[work.at];
  const isShown = mode === "edit" && selected.nodes.length + selected.arcs.length > 0;
  // A field that was entered ahead of a slow edit stays until that edit is on show.
  const isAhead = (/** @type {Element} */ part) => isChanging() && part.contains(document.activeElement);
  $("fields").hidden = !isShown && !isAhead($("fields"));
  if (!isShown) return;
  values = valuesOf(draft, selected);
  for (const [id, value] of Object.entries(values)) {
    const control = field(id);
    if (control.parentElement) control.parentElement.hidden = value === null && !(id === "name" && isAhead(control));
    if (id === touched || control.value === (value ?? "")) continue;
    control.value = value ?? "";
    if (control === document.activeElement && control instanceof HTMLInputElement) control.select();
  }
  $("selected").textContent = heading(draft, selected);
  $("duplicate").hidden = !selected.nodes.length;
  $("align-row").hidden = $("align-column").hidden = selected.nodes.length < 2;
  $("insert").hidden = selected.nodes.length !== 1 || !selected.arcs.length;
}

/** Enters the name's field at once, so that no letter is taken for a shortcut. */
export function startRenaming() {
  if (!isChanging() && ($("fields").hidden || current()?.selected.nodes.length !== 1)) return;
  for (const part of [$("fields"), $("name").parentElement]) if (part) part.hidden = false;
  $("name").focus();
  input("name").select();
}

for (const id of [...TEXTS, "kind"]) {
  const control = field(id);
  /** @type {Promise<Selected> | null} */
  let owner = null;
  let isByKeys = false;
  const commit = () => {
    if (touched !== id) return;
    touched = null;
    editing.set(id, owner ?? editing.selectionSoon(), control.value);
    if (id === "kind") owner = null;
  };
  control.addEventListener("focus", () => (owner = editing.selectionSoon()));
  control.addEventListener("pointerdown", () => (isByKeys = false));
  control.addEventListener("input", () => {
    touched = id;
    // Arrow keys pass through the kinds on their way to the one that is meant.
    if (id === "kind" && !isByKeys) commit();
  });
  control.addEventListener("blur", () => {
    commit();
    [owner, isByKeys] = [null, false];
  });
  control.addEventListener("keydown", (event) => {
    const { key } = /** @type {KeyboardEvent} */ (event);
    isByKeys = true;
    if (key === "Escape") [touched, control.value] = [null, values[id] ?? ""];
    if (key !== "Enter" && key !== "Escape") return;
    event.preventDefault();
    event.stopPropagation();
    // In the picture, Undo takes back the edit and not just the typing.
    $("canvas").focus({ preventScroll: true });
  });
}
$("delete").onclick = editing.remove;
$("duplicate").onclick = editing.duplicate;
$("align-row").onclick = () => editing.align("row");
$("align-column").onclick = () => editing.align("column");
$("insert").onclick = editing.insert;
