// The server's routes.

/** The server keeps a few nets for each tab, so that one tab does not push out another's. */
const TAB = String(Math.random());

/** The server no longer has a net or a run, or was started again. */
export class Lost extends Error {}

/** @param {string} path @param {RequestInit} [options] */
async function call(path, options = {}) {
  let response;
  try {
    response = await fetch(`api/${path}`, { ...options, headers: { ...options.headers, "pnslice-tab": TAB } });
  } catch (cause) {
    throw new Error("The workbench does not answer. Is pnslice serve still running?", { cause });
  }
  if (response.ok) return response;
  const body = await response.json().catch(() => ({}));
  throw new (response.status === 404 ? Lost : Error)(body.error ?? `The workbench answered ${response.status}.`);
}

/** @param {string} path @param {RequestInit} [options] */
const json = async (path, options) => (await call(path, options)).json();
/** @param {string} path @param {unknown} body @param {AbortSignal} [signal] Hanging up ends the server's work. */
const post = (path, body, signal) =>
  json(path, { signal, method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });

/** @type {() => Promise<Setup>} */
export const setup = () => json("setup");
/** @type {() => Promise<{key: string, error: string | null}>} */
export const served = () => json("served");
/** @type {(key: string) => Promise<Net>} */
export const net = (key) => json(`nets/${key}`);
/** @type {(name: string) => Promise<Net>} */
export const example = (name) => json(`examples/${encodeURIComponent(name)}`, { method: "POST" });
/** @type {(body: Blob, name: string, net: string | null) => Promise<Net>} */
export const upload = (body, name, net) =>
  json(`nets?${new URLSearchParams(net ? { name, net } : { name })}`, { method: "POST", body });
/** @type {(key: string) => Promise<Blob>} */
export const source = async (key) => (await call(`nets/${key}/source`)).blob();
/** @type {(key: string) => Promise<Draft>} */
export const draft = (key) => json(`nets/${key}/draft`);
/** @type {(key: string, draft: Draft) => Promise<Net>} */
export const revise = (key, draft) => post(`nets/${key}/draft`, draft);
/** @type {(draft: Draft) => Promise<Point[]>} */
export const layout = (draft) => post("layout", draft);
/** @type {(key: string, sequence: number[]) => Promise<Moment>} */
export const play = (key, sequence) => post(`nets/${key}/play`, { sequence });
/** @type {(key: string, after: number[], slice: ByKind<number> | null) => Promise<Graph>} */
export const graph = (key, after, slice) => post(`nets/${key}/graph`, { after, slice });
/** @type {(key: string, order: Order) => Promise<{key: string}>} */
export const start = (key, order) => post(`nets/${key}/runs`, order);
/** @type {(run: string) => Promise<Status>} */
export const status = (run) => json(`runs/${run}`);
/** @type {(run: string) => Promise<unknown>} */
export const cancel = (run) => json(`runs/${run}`, { method: "DELETE" });
/** @type {(run: string, algorithm: string, nodes: Partial<ByKind<number>>) => Promise<Because>} */
export const why = (run, algorithm, nodes) => post(`runs/${run}/${algorithm}/why`, nodes);
/** @type {(key: string, requirements: string | null, signal: AbortSignal) => Promise<Checked>} */
export const check = (key, requirements, signal) => post(`nets/${key}/check`, { requirements }, signal);
/** @type {(key: string, nodes: ByKind<number>) => Promise<string>} */
export const picture = (key, nodes) => post(`nets/${key}/picture`, nodes);
/** @type {(key: string, signal: AbortSignal) => Promise<Clue[]>} */
export const properties = (key, signal) => post(`nets/${key}/properties`, {}, signal);

/** @typedef {{format: string, context?: string, folded?: string, with?: string}} Wanted */
/** @type {(key: string, wanted: Wanted) => Promise<Response>} */
export const netFile = (key, wanted) => call(`nets/${key}/file?${new URLSearchParams(wanted)}`);
/** @type {(run: string, algorithm: string, wanted: Wanted) => Promise<Response>} */
export const sliceFile = (run, algorithm, wanted) => call(`runs/${run}/${algorithm}?${new URLSearchParams(wanted)}`);
