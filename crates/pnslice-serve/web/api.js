// The server's routes. Nodes go by their index in the net.

async function call(path, options) {
  let response;
  try {
    response = await fetch(`api/${path}`, options);
  } catch {
    throw new Error("The workbench does not answer. Is pnslice serve still running?");
  }
  if (response.ok) return response;
  const body = await response.json().catch(() => ({}));
  throw new Error(body.error ?? `The workbench answered ${response.status}.`);
}

const json = async (path, options) => (await call(path, options)).json();
const post = (path, body) =>
  json(path, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });

export const setup = () => json("setup");
export const net = (key) => json(`nets/${key}`);
export const example = (name) => json(`examples/${name}`, { method: "POST" });
export const upload = (file) => json(`nets?name=${encodeURIComponent(file.name)}`, { method: "POST", body: file });
export const play = (key, sequence) => post(`nets/${key}/play`, { sequence });
export const start = (key, order) => post(`nets/${key}/runs`, order);
export const status = (key) => json(`runs/${key}`);
export const cancel = (key) => json(`runs/${key}`, { method: "DELETE" });
export const slice = (key, algorithm, format, context) => call(`runs/${key}/${algorithm}?format=${format}&context=${context}`);
