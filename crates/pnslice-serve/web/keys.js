// The keys that work anywhere on the page. The dialog in index.html lists them.

import { deselect, stepBack, stepOn } from "./actions/asking.js";
import { remove, setMode, travel } from "./actions/editing.js";
import { $, typed } from "./dom.js";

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
  n: focus("name"),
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

addEventListener("keydown", (event) => {
  const [{ target }, hasControl] = [event, event.ctrlKey || event.metaKey];
  const isTyping = target instanceof HTMLElement && target.matches("select, input:is([type=text], [type=search])");
  if (isTyping && event.key === "Escape") return target.blur();
  if (event.altKey || document.querySelector("dialog[open]") || (isTyping && !(hasControl && event.key === "s")))
    return;
  const action = hasControl
    ? WITH_CONTROL[event.shiftKey ? event.key.toUpperCase() : event.key.toLowerCase()]
    : PLAIN[event.key];
  if (!action) return;
  event.preventDefault();
  // What is typed in a field counts once it is left.
  if (isTyping) target.blur();
  action();
});
$("help").onclick = help;
$("close-keys").onclick = () => typed("keys", HTMLDialogElement).close();
