// How each node of the picture or the list is shown, by the state alone.

import { asked, colours, compared, folded, kindOf, lit, members, shown, tokens, view } from "../model/derived.js";

/** @param {State} state */
export function looks(state) {
  const isReduced = view(state) === "reduced";
  const hasMarking = !isReduced && !state.net.only_structure;
  const hasColours = Boolean(folded(state)) && view(state) !== "slice";
  /** @type {Map<Key, number[]>} */
  const known = new Map();
  const membersOf = (/** @type {Key} */ key) => known.get(key) ?? known.set(key, members(state, key)).get(key) ?? [];
  /** @type {(nodes: ByKind<number>) => (key: Key) => boolean} */
  const among = ({ places, transitions }) => {
    const sets = { places: new Set(places), transitions: new Set(transitions) };
    return (key) => membersOf(key).some((index) => sets[kindOf(key)].has(index));
  };
  const [inFirst, inSecond] = [shown(state), compared(state)].map((row) =>
    row && !isReduced ? among(row.indices) : null,
  );
  const marks = Object.entries({
    asked: among(asked(state)),
    lit: among(isReduced ? { places: [], transitions: [] } : lit(state)),
    enabled: among({ places: [], transitions: hasMarking ? state.moment.enabled : [] }),
    fired: among({ places: [], transitions: hasMarking && state.at ? [state.run[state.at - 1]] : [] }),
    selected: (/** @type {Key} */ key) =>
      Boolean(state.selected && "node" in state.selected && state.selected.node === key),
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
    return { classes, tokens: tokens(state, membersOf(key)), colours: hasColours ? colours(state, key) : "" };
  };
  /** @param {Key[]} ends @param {string} kind */
  const arc = (ends, kind) => {
    const chosen = state.selected && "arc" in state.selected ? state.selected.arc : null;
    const isChosen =
      chosen?.kind === kind && ends.includes(`p${chosen.place}`) && ends.includes(`t${chosen.transition}`);
    return [standing(ends), isChosen ? "selected" : ""];
  };
  return { node, arc };
}
