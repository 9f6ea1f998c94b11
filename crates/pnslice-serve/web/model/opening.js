// Getting a work's net from the server.

import * as api from "../api.js";
import { tell } from "../dom.js";
import * as address from "./address.js";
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
});

/** The net before any edit. @param {Work} work @returns {Promise<Net>} */
async function baseOf({ source, bytes, file, picked }) {
  if (bytes) return api.upload(bytes, file, picked);
  if (source === "upload") throw new Error("This browser does not have that file. Open it again.");
  if (source === "served") return api.net((await api.served()).key);
  return source === "empty" ? api.net("empty") : api.example(source);
}

/** The net as it is after the edits. @param {Work} work @param {string} base */
export const netOf = (work, base) => (work.at ? api.revise(base, work.drafts[work.at]) : api.net(base));

/** Has the server open a work, for the first time or again. @param {Work} work */
export async function reopen(work) {
  const base = await baseOf(work);
  const version = work.version ?? (work.source === "served" ? base.key : null);
  return {
    work: { ...work, file: base.file, picked: base.picked, version },
    base: base.key,
    net: work.at ? await netOf(work, base.key) : base,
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
  const isOutdated = stored?.source === "served" && stored.at === 0 && stored.version !== (await api.served()).key;
  return stored && !isOutdated ? stored : newWork(source, id);
}

/** The state of a newly opened work. @param {Setup} setup @param {Work} work @param {URLSearchParams} wanted @returns {Promise<State>} */
export async function open(setup, work, wanted) {
  const opened = await reopen(work);
  const state = { setup, ...opened, losses: 0, despiteProof: false, selected: null, search: "", disk: null, found: {} };
  return { ...state, ...(await asking(opened.net, wanted)), mode: "ask", tool: "move" };
}

/** What an address asks of a net, without the steps that no longer fire there. @param {Net} net @param {URLSearchParams} wanted */
export async function asking(net, wanted) {
  const asked = address.read(wanted, net);
  const fires = (/** @type {number[]} */ steps) => api.play(net.key, steps).catch(() => null);
  const moment = asked.at ? await fires(asked.run) : null;
  const sequence = asked.sequence && (await fires(asked.sequence)) ? asked.sequence : null;
  return moment
    ? { ...asked, sequence, moment }
    : { ...asked, sequence, from: [], run: [], at: 0, moment: await api.play(net.key, []) };
}
