// Getting a work's net from the server.

import * as api from "../api.js";
import { tell } from "../dom.js";
import * as address from "./address.js";
import { NO_SELECTION, isEdited } from "./derived.js";
import { rebased } from "./rebasing.js";
import * as storage from "./storage.js";

/** @type {(source: string, id?: string) => Work} */
export const newWork = (source, id = storage.newId()) => ({
  id,
  source,
  file: "",
  picked: null,
  bytes: null,
  version: null,
  drafts: [],
  at: 0,
  saved: 0,
  requirements: "",
  savedRequirements: "",
});

/** The net before any edit. @param {Work} work @returns {Promise<Net>} */
async function baseOf({ source, bytes, file, picked }) {
  if (bytes) return api.upload(bytes, file, picked);
  if (source === "upload") throw new Error("This browser does not have that file. Open it again.");
  if (source === "served") return api.net((await api.served()).key);
  return source === "empty" ? api.net("empty") : api.example(source);
}

/** The net as it is after the edits. @param {Work} work @param {string} base */
export const netOf = (work, base) => (isEdited(work) ? api.revise(base, work.drafts[work.at]) : api.net(base));

/** Has the server open a work, for the first time or again. @param {Work} stored */
export async function reopen(stored) {
  const base = await baseOf(stored);
  const work = stored.drafts.length ? rebased(stored, await api.draft(base.key), base.has_positions) : stored;
  const version = work.version ?? (work.source === "served" ? base.key : null);
  return {
    work: { ...work, file: base.file, picked: base.picked, version },
    base: base.key,
    net: isEdited(work) ? await netOf(work, base.key) : base,
  };
}

/** The work that an address names. Unless it was edited, a served file is taken as it is now. @param {URLSearchParams} wanted */
export async function workAt(wanted) {
  const [source, id] = [wanted.get("net") ?? "empty", storage.latestId(wanted.get("work") ?? storage.newId())];
  const stored = await storage.load(id).catch(() => null);
  if (!stored && wanted.has("edited"))
    tell(
      "This link was made for an edited net, and this browser does not have those edits. You see the net without them.",
      "error",
    );
  const isOutdated = stored?.source === "served" && !isEdited(stored) && stored.version !== (await api.served()).key;
  if (!stored) return newWork(source, id);
  return isOutdated ? withRequirementsOf(stored, newWork(source, id)) : stored;
}

/** @type {(old: Work, work: Work) => Work} */
export const withRequirementsOf = ({ requirements, savedRequirements }, work) => ({
  ...work,
  requirements,
  savedRequirements,
});

/** The work with a draft to change, and with its file if the server's may change. @param {Pick<State, "work" | "base" | "net">} state @returns {Promise<Work>} */
export async function editable({ work, base, net }) {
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

/** The state of a newly opened work. @param {Setup} setup @param {Work} work @param {URLSearchParams} wanted @returns {Promise<State>} */
export async function open(setup, work, wanted) {
  const opened = await reopen(work);
  const asked = await asking(opened.net, wanted);
  const isEditing = asked.mode === "edit" && opened.net.editable;
  return {
    ...{ setup, ...opened, ...asked, losses: 0, round: 0, followed: {}, found: {}, disk: null, search: "" },
    ...{ showsProperties: asked.clue?.list === "properties", hasStoppedChecks: false, left: null },
    ...{ tool: "move", picked: null, selected: NO_SELECTION, nudged: null },
    work: isEditing ? await editable(opened) : opened.work,
    mode: asked.mode === "edit" && !isEditing ? "ask" : asked.mode,
  };
}

/** What an address asks of a net, without the steps that no longer fire there. @param {Net} net @param {URLSearchParams} wanted */
export async function asking(net, wanted) {
  const asked = address.read(wanted, net);
  const fires = (/** @type {number[]} */ steps) => api.play(net.key, steps).catch(() => null);
  const moment = asked.at ? await fires(asked.run) : null;
  const sequence = asked.sequence && (await fires(asked.sequence)) ? asked.sequence : null;
  if (moment) return { ...asked, sequence, moment };
  if (asked.at) tell("The steps that were played do not fire in this net, so the game starts anew.");
  return { ...asked, sequence, from: [], run: [], at: 0, moment: await api.play(net.key, []) };
}
