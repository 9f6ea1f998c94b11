// The browser's own store of works, so that they survive a reload.

import { isUnsaved } from "./derived.js";

/** The version of a record. A later page must still read this one. */
const FORMAT = 1;
/** Of the works without unsaved edits, only the latest are kept. */
const MOST_SAVED = 20;

/** @typedef {{format: number, id: string, written: number, work: Work}} Stored */

/** When this page last read or wrote each work. Another time there means that another tab has. @type {Map<string, number>} */
const seen = new Map();

/** @template T @param {IDBRequest<T>} request @returns {Promise<T>} */
const done = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

/** @type {Promise<IDBDatabase> | null} */
let database = null;

/** @param {IDBTransactionMode} mode */
async function works(mode) {
  if (!database) {
    const opening = indexedDB.open("pnslice", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("works", { keyPath: "id" });
    database = done(opening);
  }
  return (await database).transaction("works", mode).objectStore("works");
}

export const newId = () => Math.random().toString(36).slice(2, 10);

/** The id that a work has in this tab now. Older addresses in its history have the one before a fork. @param {string} id @returns {string} */
export function latestId(id) {
  const next = sessionStorage.getItem(`fork of ${id}`);
  return next ? latestId(next) : id;
}

/** A record may lack the requirements. @param {Omit<Work, "requirements" | "savedRequirements">} work @returns {Work} */
const whole = (work) => ({ requirements: "", savedRequirements: "", ...work });
/** @type {(stored: Stored) => boolean} */
const holdsUnsaved = ({ work }) => isUnsaved(work) || work.requirements !== work.savedRequirements;

/** @param {string} id */
export async function load(id) {
  /** @type {Stored | undefined} */
  const stored = await done((await works("readonly")).get(id));
  if (stored) seen.set(id, stored.written);
  return stored ? whole(stored.work) : null;
}

/** Stores a work, under a new id if another tab has changed it meanwhile. @param {Work} work */
export async function store(work) {
  const all = await works("readwrite");
  /** @type {Stored | undefined} */
  const old = await done(all.get(work.id));
  const id = old && old.written !== seen.get(work.id) ? newId() : work.id;
  const record = { format: FORMAT, id, written: Date.now(), work: { ...work, id } };
  all.put(record);
  await new Promise((resolve, reject) =>
    Object.assign(all.transaction, { oncomplete: resolve, onabort: () => reject(all.transaction.error) }),
  );
  seen.set(id, record.written);
  if (id !== work.id) sessionStorage.setItem(`fork of ${work.id}`, id);
  return record.work;
}

/** The works with unsaved edits, the latest first. It clears old ones without any away. */
export async function unsaved() {
  const all = await works("readwrite");
  /** @type {Stored[]} */
  const stored = (await done(all.getAll())).sort((a, b) => b.written - a.written);
  for (const { id } of stored.filter((each) => !holdsUnsaved(each)).slice(MOST_SAVED)) all.delete(id);
  return stored.filter(holdsUnsaved);
}
