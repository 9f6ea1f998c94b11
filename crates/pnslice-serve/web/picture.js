// The server's drawing of a net, restyled to show slices, tokens and what can fire.
// A node's key is "p" or "t" and its index in the net.

import { svgElement } from "./dom.js";

const DOTS = [[], [[0, 0]], [[-5, 0], [5, 0]], [[0, -5.5], [-5, 3.5], [5, 3.5]]];

export const keysOf = ({ places, transitions }) => new Set([...places.map((p) => `p${p}`), ...transitions.map((t) => `t${t}`)]);

export class Picture {
  /** For a drawing of a slice alone, `indices` gives the place of each of its nodes in the net. */
  constructor(source, net, indices) {
    this.svg = document.adoptNode(new DOMParser().parseFromString(source, "image/svg+xml").documentElement);
    this.svg.querySelector("title").remove();
    const inNet = (key) => (indices ? key[0] + indices[key[0] === "p" ? "places" : "transitions"][key.slice(1)] : key);
    this.arcs = [...this.svg.querySelectorAll(".arc")].map((arc) => [arc, [arc.dataset.from, arc.dataset.to].map(inNet)]);
    this.nodes = new Map();
    for (const node of this.svg.querySelectorAll(".node")) {
      const key = (node.dataset.key = inNet(node.dataset.key));
      const isPlace = key[0] === "p";
      const { id, name } = (isPlace ? net.places : net.transitions)[key.slice(1)];
      Object.assign(node, { tabIndex: 0, role: "button", ariaLabel: `${isPlace ? "place" : "transition"} ${name ?? id}` });
      node.querySelector(".ring")?.remove();
      node.append(isPlace ? svgElement("circle", { class: "ring", r: 19.5 }) : svgElement("path", { class: "go", d: "M-4,-6L7,0L-4,6Z" }));
      this.nodes.set(key, node);
    }
  }

  /** `shown` and `compared` are sets of keys, or absent. `fired` is a transition's index. */
  paint({ criterion, shown, compared, marking, enabled, fired }) {
    const standing = (keys) => {
      const [first, second] = [shown, compared].map((slice) => slice && keys.every((key) => slice.has(key)));
      if (!shown) return "";
      return first && second ? "both" : first ? "kept" : second ? "other" : "dropped";
    };
    for (const [arc, ends] of this.arcs) {
      const style = `arc ${standing(ends)}`;
      // Arcs of a slice go over the grey ones.
      if (arc.classList.value !== style && style === "arc dropped") this.svg.querySelector(".paper").after(arc);
      arc.classList.value = style;
    }
    for (const [key, node] of this.nodes) {
      const index = Number(key.slice(1));
      const isPlace = key[0] === "p";
      const marked = isPlace ? criterion.includes(index) : enabled.has(index);
      node.classList.value = `node ${standing([key])} ${key === this.found ? "found" : ""}`;
      node.classList.toggle(isPlace ? "criterion" : "enabled", marked);
      node.classList.toggle("fired", !isPlace && index === fired);
      node.lastChild.setAttribute("display", marked ? "inline" : "none");
      if (isPlace) {
        node.ariaPressed = marked;
        showTokens(node, marking[index]);
      } else {
        node.ariaDisabled = !marked;
      }
    }
  }
}

function showTokens(node, count) {
  if (node.dataset.tokens === count) return;
  node.dataset.tokens = count;
  const size = Math.min(13, 48 / count.length);
  const dots = DOTS[count]?.map(([cx, cy]) => svgElement("circle", { cx, cy, r: 3.8 }));
  node.querySelector(".tokens").replaceChildren(...(dots ?? [svgElement("text", { y: size * 0.35, "font-size": size, "font-weight": "bold" }, count)]));
}
