// One of the server's drawings of a net, restyled to show slices, tokens and what can fire.

import { parseSvg, svgElement } from "../dom.js";
import { kindOf } from "../model/derived.js";

/** @type {Point[][]} */
const DOTS = [
  [],
  [[0, 0]],
  [
    [-5, 0],
    [5, 0],
  ],
  [
    [0, -5.5],
    [-5, 3.5],
    [5, 3.5],
  ],
];
/** Where the colours in a place may be written. */
const SIDES = [
  [0, -25, "middle"],
  [0, 35, "middle"],
  [-24, 5, "end"],
  [24, 5, "start"],
];
/** An arc that is being dragged stops this far from the centres of its nodes. */
const GAP = 18;

/**
 * @typedef {object} Look How a node is shown.
 * @property {string[]} classes
 * @property {string} [tokens] Without them, a place keeps those of the drawing.
 * @property {string} [colours]
 */

export class Picture {
  /** @param {string} source @param {(own: Key, id: string) => Key} keyFor @param {(key: Key) => string} label */
  constructor(source, keyFor, label) {
    this.source = source;
    this.svg = parseSvg(source);
    const all = (/** @type {string} */ selector) =>
      /** @type {SVGGElement[]} */ ([...this.svg.querySelectorAll(selector)]);
    const keys = new Map();
    for (const node of all(".node")) {
      const own = node.dataset.key ?? "";
      node.dataset.key = keyFor(own, node.querySelector("title")?.textContent ?? "");
      keys.set(own, node.dataset.key);
    }
    /** @type {{arc: SVGGElement, ends: Key[]}[]} */
    this.arcs = all(".arc").map((arc) => {
      const [from, to] = [keys.get(arc.dataset.from), keys.get(arc.dataset.to)];
      Object.assign(arc.dataset, { from, to });
      return { arc, ends: [from, to] };
    });
    this.label = label;
    this.offersArcs = false;
    this.nodes = new Map(all(".node").map((node) => [node.dataset.key ?? "", node]));
    /** Whether something was dragged, so that it is no longer as the server drew it. */
    this.isBent = false;
    for (const [key, node] of this.nodes) {
      const isPlace = kindOf(key) === "places";
      Object.assign(node, {
        tabIndex: 0,
        role: "button",
        ariaLabel: `${isPlace ? "place" : "transition"} ${label(key)}`,
      });
      node.querySelector(".ring")?.remove();
      node.querySelector(".shape")?.before(svgElement("circle", { class: "halo", r: 27 }));
      node.append(
        isPlace
          ? svgElement("circle", { class: "ring", r: 19.5 })
          : svgElement("path", { class: "go", d: "M-4,-6L7,0L-4,6Z" }),
      );
    }
  }

  /** @param {Key} key @returns {Point} */
  centre(key) {
    const { e, f } = this.nodes.get(key)?.transform.baseVal[0].matrix ?? { e: 0, f: 0 };
    return [e, f];
  }

  /** @param {(key: Key) => Look} lookOf @param {(ends: Key[], kind: string) => string[]} classesOf */
  paint(lookOf, classesOf) {
    for (const { arc, ends } of this.arcs) {
      const classes = classesOf(ends, arc.dataset.kind ?? "");
      // Arcs of a slice go over the grey ones.
      if (classes.includes("dropped") && !arc.classList.contains("dropped") && arc !== document.activeElement)
        this.svg.querySelector(".paper")?.after(arc);
      setClasses(arc, ["arc", ...classes]);
    }
    for (const [key, node] of this.nodes) {
      const { classes, tokens, colours } = lookOf(key);
      setClasses(node, ["node", ...classes]);
      if (classes.includes("final") && !node.querySelector(".flag"))
        node.append(svgElement("path", { class: "flag", d: "M11,-11V-27L22,-23L11,-19" }));
      if (kindOf(key) === "places") node.ariaPressed = String(classes.includes("asked"));
      if (tokens !== undefined) showTokens(node, tokens, colours);
    }
  }

  /** In the editor, each arc has a wide unseen line to click on, and Tab reaches it. @param {boolean} isOffered */
  offerArcs(isOffered) {
    if (isOffered === this.offersArcs) return;
    this.offersArcs = isOffered;
    for (const { arc, ends } of this.arcs) {
      const kind = ["input", "output"].includes(arc.dataset.kind ?? "") ? "arc" : `${arc.dataset.kind} arc`;
      const ariaLabel = `${kind} from ${this.label(ends[0])} to ${this.label(ends[1])}`;
      if (isOffered) {
        Object.assign(arc, { tabIndex: 0, role: "button", ariaLabel });
        arc.append(svgElement("path", { class: "hit", d: arc.querySelector("path")?.getAttribute("d") ?? "" }));
      } else {
        for (const name of ["tabindex", "role", "aria-label"]) arc.removeAttribute(name);
        arc.querySelector(".hit")?.remove();
      }
    }
  }

  /** Marks the ordinary arc that runs under a point, if there is one, and returns it. @param {Point} at */
  aimAt([x, y]) {
    const isUnder = (/** @type {SVGGElement} */ arc) =>
      ["input", "output"].includes(arc.dataset.kind ?? "") &&
      /** @type {SVGPathElement | null} */ (arc.querySelector(".hit"))?.isPointInStroke(new DOMPoint(x, y));
    const found = this.arcs.find(({ arc }) => isUnder(arc))?.arc;
    this.svg.querySelector(".aimed")?.classList.remove("aimed");
    found?.classList.add("aimed");
    return found;
  }

  /** Shows nodes elsewhere, with straight arcs, until the server has drawn the net again. @param {Map<Key, Point>} centres */
  drag(centres) {
    this.isBent = true;
    for (const [key, [x, y]] of centres) this.nodes.get(key)?.setAttribute("transform", `translate(${x},${y})`);
    for (const { arc, ends } of this.arcs) {
      if (ends.some((end) => centres.has(end)))
        arc.replaceChildren(...arrow(this.centre(ends[0]), this.centre(ends[1]), GAP));
    }
  }
}

/** A straight arrow that stops short of its target. @param {Point} from @param {Point} to @param {number} gap */
export function arrow([x, y], [toX, toY], gap) {
  const length = Math.hypot(toX - x, toY - y);
  const [transform, tip] = [
    `translate(${x},${y}) rotate(${(Math.atan2(toY - y, toX - x) * 180) / Math.PI})`,
    Math.max(GAP, length - gap),
  ];
  return [
    svgElement("path", { class: "line", transform, d: `M${GAP},0H${tip - 8}` }),
    svgElement("path", { class: "head", transform, d: `M${tip},0l-9,3.6v-7.2Z` }),
  ];
}

/** @param {Element} element @param {string[]} classes */
function setClasses(element, classes) {
  const value = classes.filter(Boolean).join(" ");
  if (element.classList.value !== value) element.classList.value = value;
}

/** @param {SVGGElement} node @param {string} count @param {string} colours */
function showTokens(node, count, colours = "") {
  if (node.dataset.tokens === count && node.dataset.colours === colours) return;
  Object.assign(node.dataset, { tokens: count, colours });
  const size = Math.min(13, 48 / count.length);
  const dots =
    count.length === 1 && DOTS.at(Number(count))?.map(([cx, cy]) => svgElement("circle", { cx, cy, r: 3.8 }));
  const shown = dots || [svgElement("text", { y: size * 0.35, "font-size": size, "font-weight": "bold" }, count)];
  const note = svgElement("text", { class: "colours" }, colours);
  node.querySelector(".tokens")?.replaceChildren(...shown, ...(colours ? [note] : []));
  if (colours) placeFreely(note);
}

/** Puts a text on the first side of its node where it covers no caption and no node. @param {SVGElement} note */
function placeFreely(note) {
  const others = [...(note.ownerSVGElement?.querySelectorAll(".caption, .shape") ?? [])];
  const boxes = others.map((other) => other.getBoundingClientRect());
  for (const [x, y, anchor] of [...SIDES, SIDES[0]]) {
    for (const [name, value] of Object.entries({ x, y, "text-anchor": anchor })) note.setAttribute(name, String(value));
    const { left, right, top, bottom } = note.getBoundingClientRect();
    if (!boxes.some((box) => box.left < right && left < box.right && box.top < bottom && top < box.bottom)) return;
  }
}
