// What follows from the state. The picture and the panels both ask here, so they cannot disagree.

/** A picture of this many nodes and their neighbours can still be read. */
const MOST_IN_FOCUS = 80;
const LAST_STEPS = 6;

/** @type {Kind[]} */
export const KINDS = ["places", "transitions"];
/** @type {(key: Key) => Kind} */
export const kindOf = (key) => (key.includes("p") ? "places" : "transitions");
export const indexOf = (/** @type {Key} */ key) => Number(key.replace(/\D+/, ""));
/** @type {(kind: Kind, index: number, net?: "" | "c" | "r") => Key} */
export const keyOf = (kind, index, net = "") => net + kind[0] + index;
/** @type {ByKind<number>} */
export const NO_NODES = { places: [], transitions: [] };
/** @type {Selected} */
export const NO_SELECTION = { nodes: [], arcs: [] };
/** @type {(run: number[], start: number[]) => boolean} */
export const startsWith = (run, start) => start.every((step, at) => run[at] === step);

/** @type {WeakMap<Net, Record<Kind, Map<string, number>>>} */
const indexes = new WeakMap();

/** The indices of those of these ids that the net has. @param {Net} net @param {Kind} kind @param {string[]} ids */
export function byIds(net, kind, ids) {
  const index = (/** @type {Kind} */ each) => new Map(net[each].map(({ id }, at) => [id, at]));
  const known = indexes.get(net) ?? { places: index("places"), transitions: index("transitions") };
  indexes.set(net, known);
  return ids.flatMap((id) => known[kind].get(id) ?? []);
}

/** @type {(work: Work) => boolean} */
export const isUnsaved = ({ drafts, at, saved, savedDraft }) => drafts[at] !== (savedDraft ?? drafts[saved]);
/** @type {(work: Work) => boolean} */
export const isEdited = ({ drafts, at }) => drafts[at] !== drafts[0];
/** The steps that lead to the marking on show. @type {(state: State) => number[]} */
export const played = ({ run, at }) => run.slice(0, at);

/** The question as the server takes it, if there is one. @type {(state: State) => Order | null} */
export function order({ net, question: { places, reach, fire, stuck, fair }, from, sequence }) {
  const criterion = byIds(net, "places", places);
  const assumptions = fair.split(";").map((each) => each.trim().replace(/^fair\s+/, ""));
  const typed = reach && { ask: reach, fair: assumptions.filter((each) => each && each !== "none") };
  const asked = typed || (stuck && { stuck }) || (fire && { fire }) || (criterion.length && { criterion });
  return asked ? { ...asked, after: from, sequence } : null;
}

/** @param {State} state @param {ClueList} list @returns {Clue[]} */
export const clues = ({ found }, list) =>
  (list === "properties" ? found.properties?.value : found[list]?.value?.[list]) ?? [];
/** The finding, requirement or property on show. @param {State} state */
export const clue = (state) =>
  (state.clue && clues(state, state.clue.list).find(({ key }) => key === state.clue?.key)) ?? null;

/** Whether the run that the user had sliced does not get to what was asked. @param {State} state */
export const hasMissed = (state) =>
  Boolean(state.sequence) &&
  state.chosen === "trace" &&
  !proof(state) &&
  Boolean(answer(state)?.slices.some((row) => row.algorithm === "trace" && row.status === "no_slice"));

export const answer = (/** @type {State} */ state) => state.found.answer?.value ?? null;
/** The row that proves the answer to be "never", with a reason if any has one. @param {State} state */
export function proof(state) {
  const proofs = answer(state)?.slices.filter((row) => row.never) ?? [];
  return proofs.find((row) => row.explanation) ?? proofs[0] ?? null;
}

/** @param {State} state @param {string | null} name */
const sliceOf = (state, name) =>
  answer(state)?.slices.find((row) => row.algorithm === name && row.status === "ok") ?? null;

/**
 * The slice on show. Under a proof there is none unless the user asks, since a slice that ignores
 * tokens would make a mended bug look unmended.
 * @param {State} state
 */
export function shown(state) {
  if (clue(state) || hasMissed(state) || (proof(state) && !state.despiteProof)) return null;
  const fallbacks = answer(state)?.answer ? ["temporal", "llorens_minimal", "llorens_maximal", "rakow_safety"] : [];
  return [state.chosen, ...fallbacks].map((name) => sliceOf(state, name)).find(Boolean) ?? null;
}

/** @param {State} state */
export function compared(state) {
  const [first, second] = [shown(state), sliceOf(state, state.compared)];
  return first && first !== second ? second : null;
}

/** The reducer's row that is on show. @param {State} state */
export function reduced(state) {
  const rows = state.found.reduction?.value?.slices.filter((row) => row.status === "ok") ?? [];
  return rows.find((row) => row.algorithm === "structural") ?? null;
}

/** The run to walk along: the clue's, or else a witness, be it another slice's. @param {State} state @returns {Way | null} */
export function way(state) {
  const picked = clue(state);
  if (picked) return { from: [], steps: picked.run, cycle: picked.cycle };
  const rows = shown(state) ? [shown(state), sliceOf(state, "llorens_minimal"), ...(answer(state)?.slices ?? [])] : [];
  const { witness, cycle = [] } = rows.find((row) => row?.indices.witness)?.indices ?? {};
  return witness ? { from: state.from, steps: witness, cycle } : null;
}

/** A way's first steps, for which it may go round its loop several times. @param {Way} way @param {number} count */
export const unrolled = ({ steps, cycle }, count) =>
  Array.from(
    { length: cycle.length ? count : Math.min(count, steps.length) },
    (_, at) => steps[at] ?? cycle[(at - steps.length) % cycle.length],
  );

/** How many of the way's steps have been played, or null if the game went elsewhere. @param {State} state */
export function wayStep(state) {
  const along = way(state);
  if (!along) return null;
  const step = state.at - along.from.length;
  return step >= 0 && startsWith([...along.from, ...unrolled(along, step)], played(state)) ? step : null;
}

/** The coloured net, if that is what the picture and the list show. @param {State} state */
export const folded = ({ net, unfolded }) => (unfolded ? null : net.folded);
/** The labels of the nodes that the user can name. @param {Net} net @param {Kind} kind */
export const ownLabels = (net, kind) => net.labels[kind].slice(0, kind === "places" ? net.own_places : undefined);
export const wholeSvg = (/** @type {State} */ state) => (folded(state) ?? state.net).svg;

/** What a net that is too large to draw shows of a clue: its slice if that is small, or else its blame and its last steps. @param {State} state @returns {ByKind<number> | null} */
export function focus(state) {
  const picked = wholeSvg(state) ? null : clue(state);
  if (!picked) return null;
  const { blamed, slice, run } = picked;
  const isSmall = slice && slice.places.length + slice.transitions.length <= MOST_IN_FOCUS;
  const more = isSmall ? slice : { places: [], transitions: run.slice(-LAST_STEPS) };
  const [places, transitions] = KINDS.map((kind) => [...blamed[kind].slice(0, MOST_IN_FOCUS), ...more[kind]]);
  return places.length + transitions.length ? { places, transitions } : null;
}

/** Whether the Net view has a picture: the whole net, or else a slice or a clue among its neighbours. @param {State} state */
export const hasNetPicture = (state) => Boolean(wholeSvg(state) || focus(state) || shown(state)?.drawable);

/** @param {State} state @returns {View} */
export function view(state) {
  if (state.view && (state.view !== "net" || hasNetPicture(state))) return state.view;
  return wholeSvg(state) || (focus(state) && !state.search)
    ? "net"
    : shown(state)?.drawable && !state.search
      ? "slice"
      : "list";
}

/** The nodes of the net that a key stands for. @param {State} state @param {Key} key */
export function members(state, key) {
  const [kind, index] = [kindOf(key), indexOf(key)];
  if (key[0] === "r") {
    const row = reduced(state);
    return byIds(state.net, kind, row?.origins?.[kind][row[kind][index]] ?? []);
  }
  const [first, end] = (key[0] === "c" && state.net.folded?.ranges[kind][index]) || [index, index + 1];
  return Array.from({ length: end - first }, (_, at) => first + at);
}

/** What the page calls a node. @param {State} state @param {Key} key */
export function label(state, key) {
  const { folded, short, labels } = state.net;
  const names = key[0] === "r" ? reduced(state)?.captions : key[0] === "c" ? folded?.labels : (short ?? labels);
  return names?.[kindOf(key)][indexOf(key)] ?? "";
}

/** The tokens that some places hold together now. @param {State} state @param {number[]} places */
export const tokens = (state, places) =>
  String(places.reduce((sum, place) => sum + BigInt(state.moment.marking[place]), 0n));

/** Which colours a coloured place holds now, such as "1, 2×3". @param {State} state @param {Key} key */
export function colours(state, key) {
  const stem = label(state, key).length;
  const marked = members(state, key).filter((place) => state.moment.marking[place] !== "0");
  const spell = (/** @type {number} */ place) => {
    const [count, values] = [state.moment.marking[place], state.net.labels.places[place].slice(stem)];
    return (count === "1" ? "" : `${count}×`) + (values.includes(",") ? values : values.slice(1, -1) || "•");
  };
  return marked.slice(0, 6).map(spell).join(" ") + (marked.length > 6 ? " …" : "");
}

/** The nodes that the page is explaining: a chain to the question, or the places of a reason. @param {State} state @returns {ByKind<number>} */
export function lit(state) {
  const chain = state.found.because?.value?.indices;
  if (clue(state)) return NO_NODES;
  return chain ?? { places: byIds(state.net, "places", proof(state)?.explanation?.places ?? []), transitions: [] };
}

/** The nodes that the question names. @param {State} state @returns {ByKind<number>} */
export function asked(state) {
  const { net, question } = state;
  const [first, end] = net.folded?.ranges.transitions[net.folded.ids.transitions.indexOf(question.fire)] ?? [0, 0];
  const bindings = Array.from({ length: end - first }, (_, at) => first + at);
  return {
    // In a reduced net the places that enable a transition stand for it.
    places:
      question.reach || (question.fire && view(state) === "reduced")
        ? (answer(state)?.criterion ?? [])
        : byIds(net, "places", question.places),
    transitions: [...byIds(net, "transitions", [question.fire]), ...bindings],
  };
}
