// Building the page. Text only ever enters it as text nodes.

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
  const svg = document.adoptNode(new DOMParser().parseFromString(source, "image/svg+xml").documentElement);
  if (!(svg instanceof SVGSVGElement)) throw new Error("The workbench sent a broken picture.");
  svg.querySelector("title")?.remove();
  return svg;
}

/** @type {WeakMap<Element, string>} */
const signatures = new WeakMap();

/**
 * Replaces a parent's children if `key` has changed, and keeps the keyboard's place among them.
 * @param {Element} parent @param {unknown} key @param {() => (Node | string)[]} makeChildren
 */
export function refill(parent, key, makeChildren) {
  const signature = JSON.stringify(key);
  if (signatures.get(parent) === signature) return;
  signatures.set(parent, signature);
  const controls = () => /** @type {HTMLElement[]} */ ([...parent.querySelectorAll("button, input")]);
  const at = controls().findIndex((control) => control === document.activeElement);
  parent.replaceChildren(...makeChildren());
  if (at >= 0) controls()[Math.min(at, controls().length - 1)]?.focus();
}

/** A sentence of the server's, which has names in backquotes. @param {string} text */
export const prose = (text) => text.split("`").map((part, at) => (at % 2 ? element("code", {}, part) : part));

/** @param {Element} parent @param {string | null | undefined} text */
export const say = (parent, text) => refill(parent, text ?? "", () => (text ? prose(text) : []));

/** @param {number} count @param {string} noun */
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** Shows a message above the picture, or none. @param {string} text @param {"error" | "notice"} kind */
export function tell(text, kind = "notice") {
  Object.assign($("message"), { hidden: !text, textContent: text, className: kind });
}
