// Opening, following and saving nets. Saving is a download, so the page overwrites no file.

import * as api from "../api.js";
import { element, tell } from "../dom.js";
import * as address from "../model/address.js";
import { answer, folded, isUnsaved, reduced, shown, view } from "../model/derived.js";
import { asking, newWork, open, workAt } from "../model/opening.js";
import { latestId } from "../model/storage.js";
import { act, change, current, replace } from "../model/store.js";
import { setMode } from "./editing.js";

const PICTURES = ["svg", "pdf", "png", "tikz", "dot", "eps"];
/** The text of the net that was saved last. @type {string | undefined} */
let lastSaved;

/** Shows what an address names. @param {Setup} setup @param {URLSearchParams} wanted @param {boolean} isHistory */
export function visit(setup, wanted, isHistory = false) {
  tell("");
  return replace(async (old) => {
    if (old?.work.id === latestId(wanted.get("work") ?? ""))
      return { ...old, ...(await asking(old.net, wanted)), selected: null };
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
  tell("");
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
  const next = await open(old.setup, work, address.of(old));
  return { ...next, mode: old.mode === "edit" ? next.mode : old.mode };
}

export const loadFromDisk = () => act(fromDisk);

/** Takes the served file if it has changed, unless the page shows edits that it lacks. */
export async function lookAtDisk() {
  if (current()?.work.source !== "served") return;
  const now = await api.served().catch(() => null);
  const state = current();
  if (!state || !now || JSON.stringify(state.disk) === JSON.stringify(difference(state, now))) return;
  await change(async (old) => {
    if (old.work.source !== "served") return null;
    const hasEdits = async () =>
      !isUnsaved(old.work) &&
      (await api.source(now.key).then(
        (file) => file.text(),
        () => null,
      )) === lastSaved;
    return now.key !== old.work.version && (old.work.at === 0 || (await hasEdits()))
      ? fromDisk(old)
      : { disk: difference(old, now) };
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
  const file = await response.blob();
  const href = URL.createObjectURL(file);
  element("a", { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  const warnings = decodeURIComponent(response.headers.get("pnslice-warnings") ?? "");
  if (warnings)
    tell(`Saved ${download}. Note: ${warnings.replaceAll("\n", "; ").replace("--format same", "“as opened”")}.`);
  return file;
}

export const saveNet = (/** @type {string} */ format) =>
  act(async (state) => {
    const file = await deliver(await api.netFile(state.net.key, { format, folded: String(Boolean(folded(state))) }));
    if (PICTURES.includes(format)) return null;
    lastSaved = state.work.at ? await file.text() : undefined;
    return { work: { ...state.work, saved: state.work.at } };
  });

/** Saves the slice or the reduced net on show. @param {string} format @param {boolean} context */
export const saveSlice = (format, context) =>
  act(async (state) => {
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
