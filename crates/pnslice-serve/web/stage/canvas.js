// The picture on show, and what pointers do to it.

import * as asking from "../actions/asking.js";
import * as editing from "../actions/editing.js";
import { $, svgElement } from "../dom.js";
import { indexOf, kindOf, label, members, reduced, shown, view, wholeSvg } from "../model/derived.js";
import { current } from "../model/store.js";
import { listen } from "./gestures.js";
import { looks } from "./looks.js";
import { Picture, arrow } from "./picture.js";
import { Viewport } from "./viewport.js";

/** Nodes come to rest on a grid of this size, so that rows are easy to keep straight. */
const GRID = 10;

export const viewport = new Viewport($("canvas"));
/** @type {Picture | null} */
let picture = null;
/** What the view was last fitted to, and the state that was last drawn. */
let subject = "";
/** @type {State | null} */
let drawn = null;
let isDragging = false;

/** @param {State} state */
export function showCanvas(state) {
  const source = view(state) === "net" ? wholeSvg(state) : (state.found.drawing?.value ?? null);
  const isStale = picture?.isBent && !isDragging && state === drawn;
  $("canvas").hidden = !["net", "slice", "reduced"].includes(view(state));
  if (source !== (picture?.source ?? null) || isStale) redraw(state, source);
  $("canvas").dataset.mode = state.mode === "edit" ? state.tool : state.mode;
  $("placeholder").textContent = placeholder(state);
  if (picture) {
    const { node, arc } = looks(state);
    picture.paint(node, arc);
    if (state.mode === "edit") picture.widenArcs();
    const hasStepped = state.at > 0 && drawn?.net === state.net && drawn.at !== state.at && view(state) !== "reduced";
    const fired =
      hasStepped &&
      [...picture.nodes.keys()].find(
        (key) => kindOf(key) === "transitions" && members(state, key).includes(state.run[state.at - 1]),
      );
    if (fired) reveal(fired);
  }
  drawn = state;
}

/** @param {State} state @param {string | null} source */
function redraw(state, source) {
  const focused = nodeAt(document.activeElement);
  const now = view(state) === "net" ? `${state.work.id} ${state.unfolded}` : (source ?? "");
  picture = source ? new Picture(source, (key) => label(state, key)) : null;
  // Only an edit leaves the view where it is. A file that has changed may be drawn elsewhere.
  viewport.show(picture?.svg ?? null, now === subject && (drawn?.base === state.base || !viewport.isFitted));
  subject = now;
  if (focused) (picture?.nodes.get(focused) ?? $("canvas")).focus();
}

/** @param {State} state */
function placeholder(state) {
  const row = view(state) === "reduced" ? reduced(state) : shown(state);
  if (view(state) === "net")
    return state.net.places.length + state.net.transitions.length
      ? ""
      : "Pick Place or Transition, and click here to add one.";
  if (picture || $("canvas").hidden || row?.drawable) return "";
  if (row) return "This is too large to draw. The Nodes view lists the net.";
  return state.found.answer ? "There is nothing to draw here for this question." : "Ask a question first.";
}

/** @param {Key} key */
export function reveal(key) {
  if (picture?.nodes.has(key)) viewport.reveal(picture.centre(key));
}

/** @type {(target: Element | null, selector: string) => DOMStringMap | null} */
const dataAt = (target, selector) =>
  /** @type {SVGGElement | null | undefined} */ (target?.closest(selector))?.dataset ?? null;
const nodeAt = (/** @type {Element | null} */ target) => dataAt(target, "#canvas .node")?.key ?? null;
/** @type {(at: Point) => Point} */
const snapped = ([x, y]) => [Math.round(x / GRID) * GRID, Math.round(y / GRID) * GRID];

/** @param {Element} target @param {Point} at */
function tap(target, at) {
  // A tap may come just as the picture is replaced, so its target need not be on the page.
  const [state, key, arc] = [current(), dataAt(target, ".node")?.key, dataAt(target, ".arc")];
  if (state?.mode !== "edit") return key ? asking.pick(key) : state?.selected && editing.select(null);
  if (key) return editing.pick(key);
  if (state.tool === "place" || state.tool === "transition") return editing.add(`${state.tool}s`, snapped(at));
  if (!arc) return editing.select(null);
  const [place, transition] = [arc.from ?? "", arc.to ?? ""].sort().map(indexOf);
  return editing.select({ arc: { place, transition, kind: /** @type {ArcKind} */ (arc.kind) } });
}

/** @param {Key} key @param {Point} start @returns {import("./gestures.js").Drag} */
function moving(key, start) {
  const home = picture?.centre(key) ?? start;
  /** @type {(to: Point) => Point} */
  const moved = ([x, y]) => [home[0] + x - start[0], home[1] + y - start[1]];
  /** An edit that changes nothing, or fails, brings no new picture. @param {Promise<unknown>} [edit] */
  const end = async (edit) => {
    isDragging = false;
    await edit;
    const state = current();
    if (state && picture?.isBent) showCanvas(state);
  };
  isDragging = true;
  return {
    move: (to) => picture?.drag(key, moved(to)),
    drop: (to) => end(editing.move(key, snapped(moved(to)))),
    cancel: () => end(),
  };
}

/** @param {Key} from @returns {import("./gestures.js").Drag} */
function joining(from) {
  const band = svgElement("g", { class: "arc selected band" });
  return {
    move(to) {
      picture?.svg.append(band);
      band.replaceChildren(...arrow(picture?.centre(from) ?? to, to, 0));
    },
    drop(_, over) {
      const to = nodeAt(over);
      band.remove();
      if (to && to !== from) editing.join(from, to);
    },
    cancel: () => band.remove(),
  };
}

listen(viewport, {
  tap,
  grab(target, at) {
    const [state, key] = [current(), dataAt(target, ".node")?.key];
    if (state?.mode !== "edit" || !key) return null;
    return ["arc", "inhibitor", "reset"].includes(state.tool) ? joining(key) : moving(key, at);
  },
  nudge(right, down) {
    const state = current();
    return Boolean(
      state?.mode === "edit" && state.selected && "node" in state.selected && editing.nudge(GRID * right, GRID * down),
    );
  },
});
$("canvas").addEventListener(
  "focusin",
  ({ target }) => target instanceof Element && target.matches(".node:focus-visible") && reveal(nodeAt(target) ?? ""),
);
