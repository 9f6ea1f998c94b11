// Building the page. Text only ever enters it as text nodes.

export const $ = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function svgElement(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** Replaces a parent's children if `key` has changed, and keeps the keyboard's place among them. */
export function refill(parent, key, makeChildren) {
  const signature = JSON.stringify(key);
  if (parent.signature === signature) return;
  parent.signature = signature;
  const controls = () => [...parent.querySelectorAll("button, input")];
  const at = controls().indexOf(document.activeElement);
  parent.replaceChildren(...makeChildren());
  if (at >= 0) controls()[Math.min(at, controls().length - 1)]?.focus();
}
