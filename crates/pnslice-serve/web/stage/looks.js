// How each node of the picture or the list is shown, by the state alone.

import {
  NO_NODES,
  asked,
  clue,
  colours,
  compared,
  keyOf,
  kindOf,
  lit,
  members,
  shown,
  tokens,
  view,
} from "../model/derived.js";
import { positionOf } from "../model/drafts.js";

/** @param {State} state */
export function looks(state) {
  const isReduced = view(state) === "reduced";
  const hasMarking = !isReduced && !state.net.only_structure;
  const [picked, { nodes, arcs }] = [clue(state), state.selected];
  const keyFor = (/** @type {Uid} */ uid) => keyOf(kindOf(uid), positionOf(state.work.drafts[state.work.at], uid));
  const selected = new Set(state.mode === "edit" ? nodes.map(keyFor) : [state.picked]);
  const selectedArcs =
    state.mode === "edit" ? arcs.map((arc) => `${keyFor(arc.place)},${keyFor(arc.transition)} ${arc.kind}`) : [];
  /** @type {Map<Key, number[]>} */
  const known = new Map();
  const membersOf = (/** @type {Key} */ key) => known.get(key) ?? known.set(key, members(state, key)).get(key) ?? [];
  /** @type {(nodes: ByKind<number>) => (key: Key) => boolean} */
  const among = ({ places, transitions }) => {
    const sets = { places: new Set(places), transitions: new Set(transitions) };
    return (key) => membersOf(key).some((index) => sets[kindOf(key)].has(index));
  };
  const [inFirst, inSecond] = [picked ? picked.slice : shown(state)?.indices, compared(state)?.indices].map((slice) =>
    slice && !isReduced ? among(slice) : null,
  );
  const marks = Object.entries({
    asked: among(picked ? NO_NODES : asked(state)),
    blamed: among(picked?.blamed ?? NO_NODES),
    final: among({ places: hasMarking ? state.net.end : [], transitions: [] }),
    lit: among(isReduced ? NO_NODES : lit(state)),
    enabled: among({ places: [], transitions: hasMarking ? state.moment.enabled : [] }),
    fired: among({ places: [], transitions: hasMarking && state.at ? [state.run[state.at - 1]] : [] }),
    selected: (/** @type {Key} */ key) => selected.has(key),
  });

  /** Which slices have all of these nodes. @param {Key[]} keys */
  const standing = (keys) => {
    const [first, second] = [inFirst, inSecond].map((has) => has && keys.every(has));
    return !inFirst ? "" : first && second ? "both" : first ? "kept" : second ? "other" : "dropped";
  };
  /** @param {Key} key @returns {import("./picture.js").Look} */
  const node = (key) => {
    const classes = [standing([key]), ...marks.filter(([, has]) => has(key)).map(([name]) => name)];
    if (kindOf(key) === "transitions" || !hasMarking) return { classes };
    return { classes, tokens: tokens(state, membersOf(key)), colours: key[0] === "c" ? colours(state, key) : "" };
  };
  /** @param {Key[]} ends @param {string} kind */
  const arc = (ends, kind) => {
    const kinds = kind === "read" ? ["input", "output"] : [kind];
    const isChosen = kinds.some((each) => selectedArcs.includes(`${[...ends].sort()} ${each}`));
    return [standing(ends), isChosen ? "selected" : ""];
  };
  return { node, arc };
}
