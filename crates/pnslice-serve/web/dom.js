// Building the page. Text only ever enters it as text nodes.

import { forThePage } from "./model/hints.js";

/** @template {Element} T @param {string} id @param {new () => T} type */
export function typed(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`The page has no ${type.name} "${id}".`);
  return found;
}

export const $ = (/** @type {string} */ id) => typed(id, HTMLElement);
export const input = (/** @type {string} */ id) => typed(id, HTMLInputElement);
export const select = (/** @type {string} */ id) => typed(id, HTMLSelectElement);
export const button = (/** @type {string} */ id) => typed(id, HTMLButtonElement);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Partial<HTMLElementTagNameMap[Tag]>} properties @param {(Node | string)[]} children
 */
export function element(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  made.append(...children);
  return made;
}

/** @param {string} tag @param {Record<string, string | number>} attributes @param {(Node | string)[]} children */
export function svgElement(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** One of the server's pictures. @param {string} source */
export function parseSvg(source) {
  // The parser for HTML reads SVG too, and is faster than that for XML.
  const svg = new DOMParser().parseFromString(source, "text/html").body.firstElementChild;
  if (!(svg instanceof SVGSVGElement)) throw new Error("The workbench sent a broken picture.");
  document.adoptNode(svg);
  svg.querySelector("title")?.remove();
  return svg;
}

/** @type {WeakMap<Element, string>} */
const signatures = new WeakMap();

/**
 * Replaces a parent's children if `key` has changed, and keeps the keyboard's place among them. It tells whether it did.
 * @param {Element} parent @param {unknown} key @param {() => (Node | string)[]} makeChildren
 */
export function refill(parent, key, makeChildren) {
  const signature = JSON.stringify(key);
  if (signatures.get(parent) === signature) return false;
  signatures.set(parent, signature);
  const controls = () => /** @type {HTMLElement[]} */ ([...parent.querySelectorAll("button, input")]);
  const at = controls().findIndex((control) => control === document.activeElement);
  parent.replaceChildren(...makeChildren());
  if (at >= 0) controls()[Math.min(at, controls().length - 1)]?.focus({ preventScroll: true });
  return true;
}

/** A sentence of the server's, which has names in backquotes. @param {string} text */
export const prose = (text) =>
  forThePage(text)
    .split("`")
    .map((part, at) => (at % 2 ? element("code", {}, part) : part));

/** @param {Element} parent @param {string | null | undefined} text */
export const say = (parent, text) => refill(parent, text ?? "", () => (text ? prose(text) : []));

/** @param {number} count @param {string} noun */
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** Shows a message over the picture, or none. @param {string} text @param {"error" | "notice"} kind */
export function tell(text, kind = "notice") {
  Object.assign($("message"), { hidden: !text, className: kind });
  $("message-text").textContent = forThePage(text);
}

/** Whether what the user is doing now has failed, such as leaving a field by a click on Save. */
export const hasJustFailed = () => !$("message").hidden && $("message").className === "error";

// A message stays until the user starts something else. Leaving a field comes after that start, so the
// field's error outlasts the click that left it.
for (const type of ["pointerdown", "keydown"])
  addEventListener(type, ({ target }) => (target instanceof Node && $("message").contains(target)) || tell(""), true);
$("close-message").onclick = () => tell("");

/** Hands a file to the browser to save. @param {Blob} file @param {string} download Its name. */
export function offerFile(file, download) {
  const href = URL.createObjectURL(file);
  element("a", { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Scrolls a box, and not the page, to show something inside it. @param {Element} box @param {string} selector */
export function scrollTo(box, selector) {
  const [outer, inner] = [box.getBoundingClientRect(), box.querySelector(selector)?.getBoundingClientRect()];
  if (inner && (inner.top < outer.top || inner.bottom > outer.bottom))
    box.scrollTop += inner.top - outer.top - (outer.height - inner.height) / 2;
}
