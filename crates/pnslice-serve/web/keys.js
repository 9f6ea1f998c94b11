// The keys that work anywhere on the page. The dialog in index.html lists them.

import { deselect } from "./actions/asking.js";
import { nextFinding } from "./actions/checking.js";
import { align, copy, cut, duplicate, insert, paste, remove, selectAll, setMode, travel } from "./actions/editing.js";
import { stepBack, stepOn } from "./actions/playing.js";
import { $, typed } from "./dom.js";
import { current, isChanging } from "./model/store.js";
import { startRenaming } from "./panels/fields.js";

const press = (/** @type {string} */ selector) => () =>
  /** @type {HTMLElement | null} */ (document.querySelector(selector))?.click();
const help = () => typed("keys", HTMLDialogElement).showModal();
const focus = (/** @type {string} */ id) => () => $(id).focus();

/** @type {Record<string, (() => unknown) | undefined>} */
const PLAIN = {
  ...Object.fromEntries([1, 2, 3, 4, 5].map((number) => [number, press(`#views button:nth-child(${number})`)])),
  q: press("#modes [value=ask]"),
  g: press("#modes [value=play]"),
  w: press("#modes [value=why]"),
  e: press("#modes [value=edit]"),
  p: () => setMode("edit", "place"),
  t: () => setMode("edit", "transition"),
  a: () => setMode("edit", "arc"),
  o: () => setMode("edit", "inhibitor"),
  r: () => setMode("edit", "reset"),
  n: startRenaming,
  h: () => align("row"),
  v: () => align("column"),
  i: insert,
  f: nextFinding,
  c: focus("condition"),
  "/": focus("search"),
  ",": stepBack,
  ".": stepOn,
  s: () => document.body.classList.toggle("wide"),
  "?": help,
  Delete: remove,
  Backspace: remove,
  Escape: deselect,
};
/** @type {typeof PLAIN} */
const WITH_CONTROL = { z: () => travel(-1), Z: () => travel(1), y: () => travel(1), s: press("#save") };
/** Outside the editor, or while some text is selected, these stay the browser's. @type {typeof PLAIN} */
const IN_THE_EDITOR = { a: selectAll, c: copy, x: cut, v: paste, d: duplicate };

addEventListener("keydown", (event) => {
  const [{ target }, hasControl] = [event, event.ctrlKey || event.metaKey];
  const isInField = target instanceof HTMLElement && target.matches("select, textarea, [type=text], [type=search]");
  if (isInField && event.key === "Escape") return target.blur();
  // A list takes letters and arrows, and has no use for the other keys.
  const isTyping = isInField && !(target.matches("select") && (hasControl || event.key === "Delete"));
  if (event.altKey || document.querySelector("dialog[open]") || (isTyping && !(hasControl && event.key === "s")))
    return;
  const isEditing = (current()?.mode === "edit" || isChanging()) && getSelection()?.type !== "Range";
  const letter = event.shiftKey ? event.key.toUpperCase() : event.key.toLowerCase();
  const action = hasControl ? (WITH_CONTROL[letter] ?? (isEditing && IN_THE_EDITOR[letter])) : PLAIN[event.key];
  if (!action) return;
  event.preventDefault();
  // What is typed in a field counts once it is left.
  if (isInField) target.blur();
  action();
});
$("help").onclick = help;
$("close-keys").onclick = () => typed("keys", HTMLDialogElement).close();
