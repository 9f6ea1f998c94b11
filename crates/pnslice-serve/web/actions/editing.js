// Editing, with undo and redo.

import * as api from "../api.js";
import { keyOf, kindOf, view } from "../model/derived.js";
import * as drafts from "../model/drafts.js";
import { netOf } from "../model/opening.js";
import { act } from "../model/store.js";

/** How many edits can be undone. */
const MOST_EDITS = 200;

/** The work with a draft to change, and with its file if the server's may change. @param {State} state @returns {Promise<Work>} */
async function editable({ work, base, net }) {
  if (!net.editable)
    throw new Error(
      net.folded || net.only_structure
        ? "A coloured net cannot be edited here."
        : "This net is too large to edit here.",
    );
  if (work.drafts.length) return work;
  const bytes = work.bytes ?? (work.source === "served" ? await api.source(base) : null);
  return { ...work, bytes, drafts: [await api.draft(base)] };
}

/** @param {Mode} mode @param {Tool} tool */
export const setMode = (mode, tool = "move") =>
  act(async (state) => {
    if (mode === "edit") return { mode, tool, view: "net", selected: null, work: await editable(state) };
    const isHidden = mode !== "why" && view(state) === "reduced";
    return { mode, tool, selected: null, view: isHidden || view(state) === "graphs" ? null : state.view };
  });

/** The state with another of the work's drafts. Only a mere move leaves the game as it is. @param {State} state @param {Work} work @returns {Promise<Partial<State>>} */
async function showing(state, work) {
  const [before, after] = [state.work.drafts[state.work.at], work.drafts[work.at]];
  const game = drafts.gist(before) === drafts.gist(after) ? {} : { run: [], at: 0, from: [], sequence: null };
  return { work, net: await netOf(work, state.base), question: drafts.carry(state.question, before, after), ...game };
}

/** @typedef {{draft: Draft, selected?: Selected | null}} Edited */
/** @param {(draft: Draft, state: State) => Edited | null | Promise<Edited>} make */
const edit = (make) =>
  act(async (state) => {
    const { work } = state;
    const edited = state.mode === "edit" && (await make(work.drafts[work.at], state));
    if (!edited) return null;
    const { draft, selected = state.selected } = edited;
    if (JSON.stringify(draft) === JSON.stringify(work.drafts[work.at])) return { selected };
    const all = [...work.drafts.slice(0, work.at + 1), draft];
    let saved = work.saved > work.at ? -1 : work.saved;
    // The first draft stays, since it is the file's own net.
    if (all.length > MOST_EDITS) [, saved] = [all.splice(1, 1), saved === 1 ? -1 : saved - Number(saved > 1)];
    return { ...(await showing(state, { ...work, drafts: all, at: all.length - 1, saved })), selected };
  });

/** @param {number} by Back is -1. */
export const travel = (by) =>
  act(async (state) => {
    const { work } = state;
    return work.drafts[work.at + by]
      ? { ...(await showing(state, { ...work, at: work.at + by })), selected: null }
      : null;
  });

/** Goes back to the net as it was opened. Redo still brings the edits back. */
export const discard = () =>
  act(async (state) => ({ ...(await showing(state, { ...state.work, at: 0, saved: 0 })), selected: null }));

export const select = (/** @type {Selected | null} */ selected) => act(() => ({ selected }));
export const add = (/** @type {Kind} */ kind, /** @type {Point} */ at) =>
  edit((draft) => ({ draft: drafts.addNode(draft, kind, at), selected: { node: keyOf(kind, draft[kind].length) } }));
export const move = (/** @type {Key} */ node, /** @type {Point} */ at) =>
  edit((draft) => ({ draft: drafts.changeNode(draft, node, { at }), selected: { node } }));
export const tidy = () => edit(async (draft) => ({ draft: drafts.moveAll(draft, await api.layout(draft)) }));

/** @param {Draft} draft @param {Tool} tool @param {Key} from @param {Key} to */
function joined(draft, tool, from, to) {
  const arc = drafts.arcBetween(tool, from, to);
  return { draft: drafts.addArc(draft, arc), selected: { arc } };
}

export const join = (/** @type {Key} */ from, /** @type {Key} */ to) =>
  edit((draft, { tool }) => joined(draft, tool, from, to));

/** With a tool for arcs, the second of two clicks draws one. @param {Key} node */
export const pick = (node) =>
  edit((draft, { tool, selected }) => {
    const from = ["arc", "inhibitor", "reset"].includes(tool) && selected && "node" in selected ? selected.node : node;
    return kindOf(from) === kindOf(node) ? { draft, selected: { node } } : joined(draft, tool, from, node);
  });

export const remove = () =>
  edit(
    (draft, { selected }) =>
      selected && {
        draft: "node" in selected ? drafts.removeNode(draft, selected.node) : drafts.removeArc(draft, selected.arc),
        selected: null,
      },
  );

/** @param {number} right @param {number} down */
export const nudge = (right, down) =>
  edit((draft, { selected }) => {
    const at = selected && "node" in selected && drafts.nodeOf(draft, selected.node)?.at;
    return at ? { draft: drafts.changeNode(draft, selected.node, { at: [at[0] + right, at[1] + down] }) } : null;
  });

export const rename = (/** @type {Key} */ key, /** @type {string} */ name) =>
  edit((draft, { net }) => ({ draft: drafts.rename(draft, key, name.trim(), net.keeps_ids) }));
export const setTokens = (/** @type {Key} */ key, /** @type {string} */ text) =>
  edit((draft) => ({ draft: drafts.changeNode(draft, key, { tokens: drafts.count(text || "0", "The tokens") }) }));
export const setCapacity = (/** @type {Key} */ key, /** @type {string} */ text) =>
  edit((draft) => ({
    draft: drafts.changeNode(draft, key, { capacity: text.trim() ? drafts.count(text, "A capacity", 1n) : null }),
  }));
export const setWeight = (/** @type {drafts.ArcKey} */ arc, /** @type {string} */ text) =>
  edit((draft) => ({ draft: drafts.putArc(draft, { ...arc, weight: drafts.count(text, "A weight", 1n) }) }));

/** @param {drafts.ArcKey} old @param {ArcKind} kind */
export const setKind = (old, kind) =>
  edit((draft) => {
    const arc = { ...old, kind };
    if (drafts.arcOf(draft, arc)) throw new Error("These two nodes have such an arc already.");
    const weight = kind === "reset" ? "1" : (drafts.arcOf(draft, old)?.weight ?? "1");
    return { draft: drafts.putArc(drafts.removeArc(draft, old), { ...arc, weight }), selected: { arc } };
  });
