// The reachability graphs of the net and of the slice, side by side.

import { follow } from "../actions/playing.js";
import { $, counted, parseSvg, say } from "../dom.js";
import { shown, view } from "../model/derived.js";
import { listen } from "./gestures.js";
import { Viewport } from "./viewport.js";

class Pane {
  /** @param {string} id */
  constructor(id) {
    this.viewport = new Viewport($(id));
    this.caption = $(`${id}-caption`);
    /** @type {Graph | null} */
    this.graph = null;
    const tap = (/** @type {Element} */ target) => {
      const marking = this.graph?.markings[Number(target.closest(".state")?.getAttribute("data-state") ?? NaN)];
      if (marking) follow(marking.run);
    };
    listen(this.viewport, { tap });
  }

  /** @param {State} state @param {string} title @param {Fetched<Graph> | undefined} fetched @param {number[]} places Those that its markings are over. */
  show(state, title, fetched, places) {
    const graph = fetched?.value ?? null;
    if (graph !== this.graph) this.viewport.show(graph?.svg ? parseSvg(graph.svg) : null);
    this.graph = graph;
    say(this.caption, `${title}: ${summary(state, fetched)}`);
    const now = String(
      places.map((place) => [place, state.moment.marking[place]]).filter(([, tokens]) => tokens !== "0"),
    );
    const here = graph?.markings.findIndex(({ tokens }) => String(tokens) === now);
    for (const [at, each] of this.viewport.svg?.querySelectorAll(".state").entries() ?? []) {
      Object.assign(each, { tabIndex: 0, role: "button", ariaCurrent: at === here ? "true" : null });
    }
    for (const step of this.viewport.svg?.querySelectorAll(".step") ?? [])
      step.classList.toggle("next", step.getAttribute("data-from") === String(here));
  }
}

/** @param {State} state @param {Fetched<Graph> | undefined} fetched */
function summary(state, fetched) {
  const graph = fetched?.value;
  if (!fetched) return "none is on show";
  if (!graph) return fetched.error ?? "exploring…";
  if (graph.unbounded) return `infinitely many markings, since ${graph.unbounded}`;
  if (!graph.svg) return `more than ${state.setup.max_graph} markings, which is too many to draw`;
  const dead = graph.markings.filter(({ deadlock }) => deadlock).length;
  const remark =
    dead && fetched === state.found.netGraph && state.found.findings?.value?.passed ? " (an end counts as one)" : "";
  return `${counted(graph.markings.length, "marking")}, ${counted(dead, "deadlock")}${remark}`;
}

export const panes = [new Pane("net-graph"), new Pane("slice-graph")];

/** @param {State} state */
export function showGraphs(state) {
  $("graphs").hidden = view(state) !== "graphs";
  if ($("graphs").hidden) return;
  const row = shown(state);
  panes[0].show(state, "The net", state.found.netGraph, [...state.net.places.keys()]);
  panes[1].show(
    state,
    row ? `The ${row.algorithm} slice` : "The slice",
    state.found.sliceGraph,
    row?.indices.places ?? [],
  );
}
