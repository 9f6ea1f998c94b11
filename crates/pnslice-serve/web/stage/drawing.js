// What pointers and keys do to the picture in the editor.

import * as editing from "../actions/editing.js";
import { svgElement } from "../dom.js";
import { GRID, minus, plus, snapped } from "../model/arranging.js";
import { NO_SELECTION, indexOf, keyOf, kindOf } from "../model/derived.js";
import { arcsOfLine, positionOf, uidOf, withTasks } from "../model/drafts.js";
import { arrow } from "./picture.js";

/** @typedef {import("./picture.js").Picture} Picture @typedef {import("./gestures.js").Drag} Drag */

/** The node that the picture of a state has under a key. @param {State} state @param {Key} key */
export const uidAt = ({ work }, key) => uidOf(kindOf(key), work.drafts[work.at][kindOf(key)][indexOf(key)]);
/** @type {(target: Element | null | undefined, selector: string) => DOMStringMap | null} */
export const dataAt = (target, selector) =>
  /** @type {SVGGElement | null | undefined} */ (target?.closest(selector))?.dataset ?? null;

/** The arcs of the line that an element is a part of. @param {State} state @param {Element | undefined} target */
function lineAt(state, target) {
  const { from, to, kind } = dataAt(target, ".arc") ?? {};
  if (!from || !to || !kind) return [];
  const [place, transition] = [from, to].sort().map((key) => uidAt(state, key));
  return arcsOfLine({ place, transition }, kind);
}

/** @param {State} state @param {Element} target @param {Point} at @param {{adds: boolean, isByKey: boolean}} how */
export function tap(state, target, at, { adds, isByKey }) {
  const [key, line] = [dataAt(target, ".node")?.key, lineAt(state, target)];
  if (key)
    return adds ? editing.select({ nodes: [uidAt(state, key)], arcs: [] }, true) : editing.pick(uidAt(state, key));
  if (state.tool !== "place" && state.tool !== "transition")
    return line.length || !adds ? editing.select(line.length ? { nodes: [], arcs: line } : NO_SELECTION, adds) : null;
  const kind = /** @type {Kind} */ (`${state.tool}s`);
  if (!isByKey) return editing.add(kind, snapped(at), line);
  const path = line.length ? target.querySelector("path") : null;
  const middle = path?.getPointAtLength(path.getTotalLength() / 2);
  return middle ? editing.add(kind, snapped([middle.x, middle.y]), line) : editing.addNear(kind, snapped(at));
}

/** Whether the arrow key moved the selection. @param {State} state @param {number} right @param {number} down */
export const nudge = (state, right, down) =>
  state.selected.nodes.length > 0 && Boolean(editing.nudge([GRID * right, GRID * down]));

/** @param {State} state @param {Picture} picture @param {Element} target @param {Point} start @param {boolean} adds @returns {Drag | null} */
export function grab(state, picture, target, start, adds) {
  const key = dataAt(target, ".node")?.key;
  if (!key) return state.tool === "move" ? banding(state, picture, start, adds) : null;
  return ["arc", "inhibitor", "reset"].includes(state.tool)
    ? joining(state, picture, key)
    : moving(state, picture, key, start);
}

/** A selected node takes the others along. One without arcs can be dropped on an arc. @param {State} state @param {Picture} picture @param {Key} key @param {Point} start @returns {Drag} */
function moving(state, picture, key, start) {
  const [uid, draft] = [uidAt(state, key), state.work.drafts[state.work.at]];
  const uids = state.selected.nodes.includes(uid) ? state.selected.nodes : [uid];
  const keys = withTasks(draft, uids).map((each) => keyOf(kindOf(each), positionOf(draft, each)));
  const [homes, home] = [keys.map((each) => picture.centre(each)), picture.centre(key)];
  const isLoose = uids.length === 1 && !picture.arcs.some(({ ends }) => ends.includes(key));
  const arcUnder = (/** @type {Point} */ to) => (isLoose ? picture.aimAt(plus(home, minus(to, start))) : undefined);
  return {
    move(to) {
      picture.drag(new Map(keys.map((each, at) => [each, plus(homes[at], minus(to, start))])));
      arcUnder(to);
    },
    drop: (to) => editing.move(uids, minus(snapped(plus(home, minus(to, start))), home), lineAt(state, arcUnder(to))),
    cancel() {},
  };
}

/** @param {State} state @param {Picture} picture @param {Key} from @returns {Drag} */
function joining(state, picture, from) {
  const band = svgElement("g", { class: "arc selected band" });
  return {
    move(to) {
      picture.svg.append(band);
      band.replaceChildren(...arrow(picture.centre(from), to, 0));
    },
    drop(_, over) {
      const to = dataAt(over, "#canvas .node")?.key;
      band.remove();
      if (to && to !== from) editing.join(uidAt(state, from), uidAt(state, to));
    },
    cancel: () => band.remove(),
  };
}

/** @param {State} state @param {Picture} picture @param {Point} start @param {boolean} adds @returns {Drag} */
function banding(state, picture, start, adds) {
  const band = svgElement("path", { class: "band frame" });
  return {
    move([x, y]) {
      picture.svg.append(band);
      band.setAttribute("d", `M${start}H${x}V${y}H${start[0]}Z`);
    },
    drop(end) {
      band.remove();
      const isInside = (/** @type {Key} */ key) =>
        picture.centre(key).every((at, axis) => (at - start[axis]) * (at - end[axis]) <= 0);
      const nodes = [...picture.nodes.keys()].filter(isInside).map((key) => uidAt(state, key));
      editing.select({ nodes, arcs: [] }, adds);
    },
    cancel: () => band.remove(),
  };
}
