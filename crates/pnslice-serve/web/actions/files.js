// Opening, following and saving nets. Saving is a download, so the page overwrites no file.

import * as api from "../api.js";
import { $, hasJustFailed, offerFile, tell } from "../dom.js";
import * as address from "../model/address.js";
import { NO_SELECTION, answer, folded, isEdited, isUnsaved, reduced, shown, view } from "../model/derived.js";
import { content } from "../model/drafts.js";
import { asking, newWork, open, withRequirementsOf, workAt } from "../model/opening.js";
import { latestId } from "../model/storage.js";
import { change, current, replace } from "../model/store.js";
import { setMode } from "./editing.js";

const PICTURES = ["svg", "pdf", "png", "tikz", "dot", "eps"];

/** Shows what an address names. @param {Setup} setup @param {URLSearchParams} wanted @param {boolean} isHistory */
export function visit(setup, wanted, isHistory = false) {
  return replace(async (old) => {
    if (old?.work.id === latestId(wanted.get("work") ?? ""))
      return { ...old, ...(await asking(old.net, wanted)), mode: old.mode, picked: null, selected: NO_SELECTION };
    return open(setup, await workAt(wanted), wanted);
  }, isHistory);
}

/** @param {Setup} setup */
export function startEmpty(setup) {
  visit(setup, new URLSearchParams({ net: "empty" }));
  return setMode("edit", "place");
}

/** @param {Setup} setup @param {File} file */
export function upload(setup, file) {
  return replace(async () => {
    if (file.size > setup.max_upload)
      throw new Error(`${file.name} is larger than the limit of ${setup.max_upload} bytes; --max-upload sets it.`);
    // A copy, since a File stops being readable once it changes on disk.
    return open(
      setup,
      { ...newWork("upload"), file: file.name, bytes: new Blob([await file.arrayBuffer()]) },
      new URLSearchParams(),
    );
  });
}

/** The same question of the served file as it is now. Edits stay behind, under their own id. @param {State} old */
async function fromDisk(old) {
  const work = old.work.drafts.length > 1 ? newWork("served") : newWork("served", old.work.id);
  const next = await open(old.setup, withRequirementsOf(old.work, work), address.of(old));
  return { ...next, tool: old.tool, showsProperties: old.showsProperties };
}

/** Opens another of the file's nets. @param {string} picked */
export const pickNet = (picked) =>
  replace(async (old) => {
    if (!old) return null;
    const bytes = old.work.bytes ?? (await api.source(old.base));
    return open(old.setup, { ...newWork("upload"), file: old.work.file, bytes, picked }, new URLSearchParams());
  });

/** Whether a version of the served file has the edits on show. Unsaved moves of nodes must be in it too. @param {State} state @param {string} key */
async function holdsTheEdits({ work, net }, key) {
  if (!isUnsaved(work)) return content(await api.draft(key)) === content(work.drafts[work.at]);
  const [theirs, ours] = [await api.source(key), await api.netFile(net.key, { format: "same" })];
  return (await theirs.text()) === (await ours.text());
}

export const loadFromDisk = () => change(fromDisk);

/** Takes the served file if it has changed, unless the page shows edits that it lacks. */
export async function lookAtDisk() {
  const isTyping = () => $("fields").contains(document.activeElement);
  if (current()?.work.source !== "served" || isTyping()) return;
  const now = await api.served().catch(() => null);
  const state = current();
  if (!state || !now || JSON.stringify(state.disk) === JSON.stringify(difference(state, now))) return;
  await change(async (old) => {
    if (old.work.source !== "served" || isTyping()) return null;
    const losesNothing = async () => !isEdited(old.work) || holdsTheEdits(old, now.key).catch(() => false);
    return now.key !== old.work.version && (await losesNothing()) ? fromDisk(old) : { disk: difference(old, now) };
  });
}

/** @param {State} state @param {NonNullable<State["disk"]>} now */
const difference = ({ work }, now) => (now.error || now.key !== work.version ? now : null);

/** Asks the question again if the server has loaded a plugin anew. */
export async function lookAtPlugins() {
  const [setup, state] = [await api.setup().catch(() => null), current()];
  if (!setup || !state || setup.plugins === state.setup.plugins) return;
  await change(({ losses }) => ({ setup, losses: losses + 1 }));
  if (setup.warnings.length) tell(setup.warnings.join("; "), "error");
  else tell("A plugin has changed, so the question is asked again.");
}

/** @param {Response} response */
async function deliver(response) {
  const download = decodeURIComponent(response.headers.get("Content-Disposition")?.split("''")[1] ?? "");
  offerFile(await response.blob(), download);
  const warnings = decodeURIComponent(response.headers.get("pnslice-warnings") ?? "");
  if (warnings) tell(`Saved ${download}. Note: ${warnings.replaceAll("\n", "; ")}.`);
}

export const saveNet = (/** @type {string} */ format) =>
  change(async (state) => {
    if (hasJustFailed()) return null;
    await deliver(await api.netFile(state.net.key, { format, folded: String(Boolean(folded(state))) }));
    if (PICTURES.includes(format)) return null;
    return { work: { ...state.work, saved: state.work.at, savedDraft: state.work.drafts[state.work.at] } };
  });

/** Saves the slice or the reduced net on show. @param {string} format @param {boolean} context */
export const saveSlice = (format, context) =>
  change(async (state) => {
    const [row, run] =
      view(state) === "reduced" ? [reduced(state), state.found.reduction?.value] : [shown(state), answer(state)];
    if (!row || !run) return null;
    const wanted = { format, context: String(context), folded: String(Boolean(folded(state))) };
    try {
      await deliver(await api.sliceFile(run.run, row.algorithm, wanted));
      return null;
    } catch (error) {
      if (!(error instanceof api.Lost)) throw error;
      tell("The workbench no longer had that slice, and is making it again. Download it once more.");
      return { losses: state.losses + 1 };
    }
  });
