// The picture on show, and what pointers do to it.

import * as asking from "../actions/asking.js";
import { $ } from "../dom.js";
import {
  byIds,
  clue,
  folded,
  indexOf,
  keyOf,
  kindOf,
  label,
  members,
  reduced,
  shown,
  view,
  wholeSvg,
} from "../model/derived.js";
import { nodeOf } from "../model/drafts.js";
import { change, current, isChanging } from "../model/store.js";
import * as drawing from "./drawing.js";
import { listen } from "./gestures.js";
import { looks } from "./looks.js";
import { Picture } from "./picture.js";
import { Viewport } from "./viewport.js";

export const viewport = new Viewport($("canvas"));
/** @type {Picture | null} */
let picture = null;
/** What the view was last fitted to, and the state that was last drawn. */
let subject = "";
/** @type {State | null} */
let drawn = null;
let isDragging = false;

/** @type {(state: State) => boolean} */
const isWhole = (state) => view(state) === "net" && Boolean(wholeSvg(state));

/** The page's key for a node that a drawing has under its own key, and with this id. @param {State} state @param {Key} own @param {string} id */
function keyFor(state, own, id) {
  const [kind, index] = [kindOf(own), indexOf(own)];
  if (isWhole(state)) return keyOf(kind, index, folded(state) ? "c" : "");
  if (view(state) === "reduced") return keyOf(kind, index, "r");
  return keyOf(kind, byIds(state.net, kind, [id])[0] ?? shown(state)?.indices[kind][index]);
}

/** @param {State} state */
export function showCanvas(state) {
  const source = isWhole(state) ? wholeSvg(state) : (state.found.drawing?.value ?? null);
  const isStale = picture?.isBent && !isDragging && !isChanging();
  $("canvas").hidden = !["net", "slice", "reduced"].includes(view(state));
  $("canvas").dataset.mode = state.mode === "edit" ? state.tool : state.mode;
  if (source !== (picture?.source ?? null) || isStale) redraw(state, source);
  else paint(state);
  $("placeholder").textContent = placeholder(state);
  if (picture) {
    const hasStepped = state.at > 0 && drawn?.net === state.net && drawn.at !== state.at && view(state) !== "reduced";
    const fired =
      hasStepped &&
      [...picture.nodes.keys()].find(
        (key) => kindOf(key) === "transitions" && members(state, key).includes(state.run[state.at - 1]),
      );
    if (drawn && state.mode === "edit") showAdded(state, drawn);
    const blamed = clue(state) && state.clue !== drawn?.clue && picture.svg.querySelector(".node.blamed");
    if (fired || blamed) reveal(fired || drawing.dataAt(blamed || null, ".node")?.key || "");
  }
  drawn = state;
}

/** @param {State} state */
function paint(state) {
  const { node, arc } = looks(state);
  picture?.paint(node, arc);
  picture?.offerArcs(state.mode === "edit");
}

/** Fits the view if an edit has put new nodes out of sight, as pasting may. @param {State} state @param {State} before */
function showAdded({ work, selected }, before) {
  const [draft, old] = [work.drafts[work.at], before.work.drafts[before.work.at]];
  const isOutOfSight = (/** @type {Uid} */ uid) =>
    !nodeOf(old, uid) && !viewport.shows(nodeOf(draft, uid)?.at ?? [0, 0]);
  if (old && old !== draft && selected.nodes.some(isOutOfSight)) viewport.fit();
}

/** @param {State} state @param {string | null} source */
function redraw(state, source) {
  const [hasFocus, focused] = [$("canvas").contains(document.activeElement), nodeAt(document.activeElement)];
  const now = isWhole(state) ? `${state.work.id} ${state.unfolded}` : (source ?? "");
  picture = source
    ? new Picture(
        source,
        (own, id) => keyFor(state, own, id),
        (key) => label(state, key),
      )
    : null;
  // Only an edit leaves the view where it is. A file that has changed may be drawn elsewhere.
  viewport.show(picture?.svg ?? null, now === subject && (drawn?.base === state.base || !viewport.isFitted));
  subject = now;
  paint(state);
  if (hasFocus) (picture?.nodes.get(focused ?? "") ?? $("canvas")).focus({ preventScroll: true });
}

/** @param {State} state */
function placeholder(state) {
  const row = view(state) === "reduced" ? reduced(state) : shown(state);
  if (state.found.drawing?.error) return `The picture could not be drawn: ${state.found.drawing.error}`;
  if (isWhole(state))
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

const nodeAt = (/** @type {Element | null} */ target) => drawing.dataAt(target, "#canvas .node")?.key ?? null;

listen(viewport, {
  tap(target, at, how) {
    // A tap may come just as the picture is replaced, so its target need not be on the page.
    const [state, key] = [current(), drawing.dataAt(target, ".node")?.key];
    if (state?.mode === "edit") drawing.tap(state, target, at, how);
    else if (key) asking.pick(key);
    else if (state?.picked) asking.unpick();
  },
  grab(target, at, adds) {
    const state = current();
    const drag = state?.mode === "edit" && picture && drawing.grab(state, picture, target, at, adds);
    if (!drag) return null;
    isDragging = true;
    /** An edit that changes nothing, or fails, brings no new picture in place of the bent one. */
    const end = async () => {
      isDragging = false;
      await change(() => null);
      const now = current();
      if (now && picture?.isBent) showCanvas(now);
    };
    return { move: drag.move, drop: (to, over) => (drag.drop(to, over), end()), cancel: () => (drag.cancel(), end()) };
  },
  nudge(right, down) {
    const state = current();
    return state?.mode === "edit" && drawing.nudge(state, right, down);
  },
});
$("canvas").addEventListener(
  "focusin",
  ({ target }) => target instanceof Element && target.matches(".node:focus-visible") && reveal(nodeAt(target) ?? ""),
);
