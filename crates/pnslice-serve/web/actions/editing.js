// Editing, with undo and redo.

import * as api from "../api.js";
import { tell } from "../dom.js";
import * as arranging from "../model/arranging.js";
import { NO_SELECTION, kindOf, view } from "../model/derived.js";
import * as drafts from "../model/drafts.js";
import { followed } from "../model/following.js";
import { editable, netOf } from "../model/opening.js";
import { change } from "../model/store.js";

/** How many edits can be undone. */
const MOST_EDITS = 200;

/** What was copied last. It outlasts the net, so it can be pasted into another. @type {{part: Draft, base: string, hasData: boolean} | null} */
let clipboard = null;
let hasWarnedOfCopies = false;

/** @type {(nodes: Uid[]) => Selected} */
const ofNodes = (nodes) => ({ nodes, arcs: [] });
/** @type {(arcs: ArcRef[]) => Selected} */
const ofArcs = (arcs) => ({ nodes: [], arcs });

/** @param {Mode} mode @param {Tool} tool */
export const setMode = (mode, tool = "move") =>
  change(async (state) => {
    const fresh = { mode, tool, picked: null, selected: NO_SELECTION };
    if (mode === "edit") return { ...fresh, view: "net", work: await editable(state) };
    const isHidden = mode !== "why" && view(state) === "reduced";
    return { ...fresh, view: isHidden || view(state) === "graphs" ? null : state.view };
  });

/** The state with another of the work's drafts. Only a mere move leaves the game as it is. @param {State} state @param {Work} work @returns {Promise<Partial<State>>} */
async function showing(state, work) {
  const [before, after] = [state.work.drafts[state.work.at], work.drafts[work.at]];
  const net = await netOf(work, state.base);
  if (drafts.gist(before) === drafts.gist(after)) return { work, net };
  const words = followed(state, after);
  return {
    ...{ work: { ...work, requirements: words.requirements.now }, net, question: words.question.now, followed: words },
    ...{ run: [], at: 0, from: [], sequence: null, left: null, picked: null, hasStoppedChecks: false },
  };
}

/** The work with one more draft after the one on show, or `instead` of it. @param {Work} work @param {Draft} draft */
function extended(work, draft, instead = false) {
  const all = [...work.drafts.slice(0, work.at + Number(!instead)), draft];
  // The first draft stays, since it is the file's own net.
  if (all.length > MOST_EDITS) all.splice(1, 1);
  const savedDraft = work.savedDraft ?? work.drafts[work.saved];
  return { ...work, drafts: all, at: all.length - 1, saved: all.indexOf(savedDraft), savedDraft };
}

/** @typedef {{draft: Draft, selected?: Selected, isNudge?: boolean}} Edited */
/** One step to undo. @param {(draft: Draft, state: State) => Edited | null | Promise<Edited | null>} make */
const edit = (make) =>
  change(async (state) => {
    const [{ work }, old] = [state, state.work.drafts[state.work.at]];
    const edited = state.mode === "edit" && (await make(old, state));
    if (!edited) return null;
    const { draft, selected = state.selected, isNudge } = edited;
    if (JSON.stringify(draft) === JSON.stringify(old)) return { selected, nudged: null };
    const next = extended(work, draft, isNudge && state.nudged === old && work.savedDraft !== old);
    return { ...(await showing(state, next)), selected, nudged: isNudge ? draft : null };
  });

/** @param {number} by Back is -1. */
export const travel = (by) =>
  change(async (state) => {
    const { work } = state;
    if (!work.drafts[work.at + by]) return null;
    if (state.mode !== "edit")
      tell(by < 0 ? "An edit of the net was undone; Ctrl-Y redoes it." : "An edit of the net was redone.");
    return { ...(await showing(state, { ...work, at: work.at + by })), selected: NO_SELECTION, nudged: null };
  });

/** Goes back to the net as it was saved last, or else opened. That is an edit too, and can be undone. */
export const discard = () =>
  change(async (state) => {
    const { work } = state;
    const next = extended(work, work.savedDraft ?? work.drafts[work.saved] ?? work.drafts[0]);
    return { ...(await showing(state, { ...next, savedDraft: next.drafts[next.at] })), selected: NO_SELECTION };
  });

/** Selects just these, or with `toggles` adds them, unless all are selected already. @param {Selected} these */
export const select = (these, toggles = false) =>
  edit((draft, { selected }) => {
    if (!toggles) return { draft, selected: these };
    const nodes = selected.nodes.filter((uid) => !these.nodes.includes(uid));
    const arcs = selected.arcs.filter((arc) => !these.arcs.some((other) => drafts.isSameArc(arc, other)));
    const isOff =
      nodes.length + arcs.length + these.nodes.length + these.arcs.length ===
      selected.nodes.length + selected.arcs.length;
    return {
      draft,
      selected: isOff ? { nodes, arcs } : { nodes: [...nodes, ...these.nodes], arcs: [...arcs, ...these.arcs] },
    };
  });
export const selectAll = () => edit((draft) => ({ draft, selected: ofNodes(drafts.allNodes(draft)) }));

/** The selection once all that the user has done so far has taken effect. @returns {Promise<Selected>} */
export const selectionSoon = () => new Promise((resolve) => change(({ selected }) => (resolve(selected), null)));

/** A second click on one spot selects the node that the first has put there. @param {Kind} kind @param {Point} at @param {ArcRef[]} line The arc there. */
export const add = (kind, at, line) =>
  edit((draft) => {
    const there = arranging.nodeAt(draft, at);
    if (there) return { draft, selected: ofNodes([there]) };
    const [grown, uid] = drafts.addNode(draft, kind, { at });
    return { draft: line.length ? arranging.inserted(grown, uid, line) : grown, selected: ofNodes([uid]) };
  });

/** Adds a node at a point, or else as near to its right as there is room. @param {Kind} kind @param {Point} at */
export const addNear = (kind, at) =>
  edit((draft) => {
    const [grown, uid] = drafts.addNode(draft, kind, {
      at: arranging.plus(at, arranging.clearShift(draft, [at], [80, 0])),
    });
    return { draft: grown, selected: ofNodes([uid]) };
  });

/** @param {Uid[]} uids @param {Point} by @param {ArcRef[]} line The arc that a single node is dropped on. */
export const move = (uids, by, line) =>
  edit((draft) => {
    const moved = arranging.moved(draft, uids, by);
    return { draft: line.length ? arranging.inserted(moved, uids[0], line) : moved, selected: ofNodes(uids) };
  });
export const nudge = (/** @type {Point} */ by) =>
  edit((draft, { selected }) => ({ draft: arranging.moved(draft, selected.nodes, by), isNudge: true }));
export const align = (/** @type {"row" | "column"} */ line) =>
  edit((draft, { selected: { nodes } }) =>
    nodes.length > 1 ? { draft: arranging.aligned(draft, nodes, line) } : null,
  );
export const tidy = () =>
  edit(async (draft) => {
    const [all, points] = [drafts.allNodes(draft), await api.layout(draft)];
    const spots = new Map(all.map((uid, at) => [uid, points[at]]));
    return { draft: drafts.changeNodes(draft, all, ({ at }, uid) => ({ at: spots.get(uid) ?? at })) };
  });
export const insert = () =>
  edit((draft, { selected: { nodes, arcs } }) => {
    if (nodes.length !== 1 || !arcs.length) throw new Error("Select one node, and with Shift the arc to insert it in.");
    return { draft: arranging.inserted(draft, nodes[0], arcs), selected: ofNodes(nodes) };
  });

/** An arc that is there already is only selected. @param {Draft} draft @param {Tool} tool @param {Uid} from @param {Uid} to */
function joined(draft, tool, from, to) {
  const arc = drafts.arcBetween(tool, from, to);
  return { draft: drafts.arcOf(draft, arc) ? draft : drafts.putArc(draft, arc, "1"), selected: ofArcs([arc]) };
}

export const join = (/** @type {Uid} */ from, /** @type {Uid} */ to) =>
  edit((draft, { tool }) => joined(draft, tool, from, to));

/** With a tool for arcs, the second of two clicks draws one. @param {Uid} node */
export const pick = (node) =>
  edit((draft, { tool, selected: { nodes } }) => {
    const from = ["arc", "inhibitor", "reset"].includes(tool) && nodes.length === 1 ? nodes[0] : node;
    return kindOf(from) === kindOf(node) ? { draft, selected: ofNodes([node]) } : joined(draft, tool, from, node);
  });

export const remove = () =>
  edit((draft, { selected }) => ({ draft: drafts.remove(draft, selected), selected: NO_SELECTION }));

/** @param {Draft} draft @param {State} state @param {typeof clipboard} copy @returns {Edited | null} */
function pasted(draft, { base }, copy) {
  if (!copy || !drafts.allNodes(copy.part).length) return null;
  const [grown, uids] = arranging.pasted(draft, copy.part, copy.base === base);
  const isPlainCopy = (/** @type {Uid} */ uid) => !uids.includes(uid) && drafts.nodeOf(copy.part, uid)?.origin !== null;
  if (copy.hasData && !hasWarnedOfCopies && drafts.allNodes(copy.part).some(isPlainCopy)) {
    tell("A copy is a plain node: it is not silent, and lacks the times, rates and tool data of its original.");
    hasWarnedOfCopies = true;
  }
  return { draft: grown, selected: ofNodes(uids) };
}

/** @type {(draft: Draft, state: State) => typeof clipboard} */
const copyOf = (draft, { selected, base, net }) => ({
  part: arranging.copied(draft, selected.nodes),
  base,
  hasData: Object.keys(net.losses).length > 0,
});

export const copy = () =>
  edit((draft, state) => {
    if (state.selected.nodes.length) clipboard = copyOf(draft, state);
    return null;
  });
export const cut = () => (copy(), remove());
export const paste = () => edit((draft, state) => pasted(draft, state, clipboard));
export const duplicate = () => edit((draft, state) => pasted(draft, state, copyOf(draft, state)));

/** Makes the marking on show the final one. */
export const endHere = () =>
  change(async (state) => {
    const work = await editable(state);
    const draft = work.drafts[work.at];
    const ended = drafts.withEnd(draft, (uid) => state.moment.marking[drafts.positionOf(draft, uid)]);
    tell("This marking is now the net's final marking.");
    return { ...(await showing({ ...state, work }, extended(work, ended))), run: state.run, at: state.at };
  });

/** @typedef {(draft: Draft, selected: Selected, text: string, state: State) => Draft | Edited} Setter */
/** What each field does to the nodes or arcs that it is about. @type {Record<string, Setter>} */
const SETTERS = {
  name(draft, { nodes: [uid] }, text, { net }) {
    if (!uid) return draft;
    const [name, node] = [text.trim(), drafts.nodeOf(draft, uid)];
    if (draft[kindOf(uid)].some((other) => other !== node && [other.id, other.name].includes(name)))
      tell(`Another ${kindOf(uid).slice(0, -1)} is called “${name}” too. Questions call this one “${node?.id}”.`);
    return drafts.rename(draft, uid, name, net.keeps_ids);
  },
  tokens: (draft, { nodes }, text) =>
    drafts.changeNodes(draft, nodes, () => ({ tokens: drafts.count(text || "0", "The tokens") })),
  capacity: (draft, { nodes }, text) =>
    drafts.changeNodes(draft, nodes, () => ({ capacity: text.trim() ? drafts.count(text, "A capacity", 1n) : null })),
  end(draft, { nodes }, text) {
    const tokens = drafts.count(text || "0", "The tokens at the end");
    return drafts.withEnd(draft, (uid) => (nodes.includes(uid) ? tokens : (drafts.nodeOf(draft, uid)?.end ?? "0")));
  },
  weight: (draft, { arcs }, text) =>
    arcs.reduce((draft, arc) => drafts.putArc(draft, arc, drafts.count(text, "A weight", 1n)), draft),
  returned: (draft, { arcs }, text) => drafts.putArc(draft, arcs[1], drafts.count(text, "A weight", 1n)),
  kind(draft, selected, kind) {
    const [arcs, rest] = [drafts.arcsOfLine(selected.arcs[0], kind), drafts.remove(draft, selected)];
    if (arcs.some((arc) => drafts.arcOf(rest, arc))) throw new Error("These two nodes have such an arc already.");
    const weight = kind === "reset" ? "1" : (drafts.arcOf(draft, selected.arcs[0])?.weight ?? "1");
    return { draft: arcs.reduce((draft, arc) => drafts.putArc(draft, arc, weight), rest), selected: ofArcs(arcs) };
  },
};

/** @param {string} field @param {Promise<Selected>} owner What was selected when the field was entered. @param {string} text */
export const set = (field, owner, text) =>
  edit(async (draft, state) => {
    const result = SETTERS[field](draft, await owner, text, state);
    return "draft" in result ? result : { draft: result };
  });
