// Opening and saving, and what the page says of the file.

import { discard } from "../actions/editing.js";
import * as files from "../actions/files.js";
import { $, button, counted, element, input, refill, select } from "../dom.js";
import { isUnsaved } from "../model/derived.js";
import { labelOf } from "../model/drafts.js";
import { change } from "../model/store.js";
import * as storage from "../model/storage.js";

/** The work that the format to save in was last chosen for. */
let opened = "";
/** The work as it was when the unsaved ones were last listed. @type {Work | null} */
let listed = null;

/** @param {State} state @param {Setup} setup */
export function showHeader({ net, work, disk }, setup) {
  document.title = `${isUnsaved(work) ? "• " : ""}${net.name} – pnslice`;
  $("summary").textContent = net.summary;
  $("unsaved").hidden = !isUnsaved(work);
  button("save").disabled = select("format").disabled = false;
  if (opened !== work.id) {
    select("format").value = work.source === "empty" ? "pnml" : "same";
    if (net.only_structure) select("slice-format").value = "same";
  }
  if (work !== listed) offer(setup);
  [opened, listed] = [work.id, work];
  $("nets").hidden = !net.others.length;
  refill($("nets"), [net.name, net.others], () =>
    [net.name, ...net.others].map((text, at) => element("option", { value: at ? text : "" }, text)),
  );
  $("disk").hidden = !disk;
  $("disk-text").textContent = disk?.error
    ? `The file no longer reads, so this is its last good version. ${disk.error}`
    : `${work.file} has changed on disk since you began to edit it.`;
  $("disk-load").hidden = Boolean(disk?.error);
}

/** A net that was drawn here has no file, and goes by its first nodes. @param {Work} work */
function titleOf({ source, file, drafts, at }) {
  const nodes = source === "empty" && drafts[at] ? [...drafts[at].places, ...drafts[at].transitions] : [];
  return nodes.length ? `${nodes.slice(0, 3).map(labelOf).join(", ")} (${counted(nodes.length, "node")})` : file;
}

/** Lists what can be opened without a file. @param {Setup} setup */
async function offer(setup) {
  const option = (/** @type {string} */ text, /** @type {Record<string, string>} */ address) =>
    element("option", { value: String(new URLSearchParams(address)) }, text);
  const stored = await storage.unsaved().catch(() => []);
  const groups = {
    Served: setup.net ? [option("The served file", { net: "served" })] : [],
    Examples: setup.examples.map(({ name, title }) => option(title, { net: name })),
    "Unsaved work": stored.map(({ id, work, written }) =>
      option(`${titleOf(work)}, ${new Date(written).toLocaleString()}`, { net: work.source, work: id }),
    ),
  };
  const filled = Object.entries(groups).filter(([, options]) => options.length);
  refill(
    $("examples"),
    stored.map(({ id, written }) => [id, written]),
    () => [
      element("option", { value: "" }, "Examples…"),
      ...filled.map(([label, options]) => element("optgroup", { label }, ...options)),
    ],
  );
}

/** @param {Setup} setup */
export async function setUpHeader(setup) {
  for (const id of ["format", "slice-format"]) {
    $(id).append(...setup.formats.map((value) => element("option", { value }, value === "same" ? "as opened" : value)));
  }
  $("slice-format").onchange = () => change(() => ({}));
  $("examples").onchange = () => {
    const wanted = select("examples").value;
    select("examples").value = "";
    if (wanted) files.visit(setup, new URLSearchParams(wanted));
  };
  $("nets").onchange = () => files.pickNet(select("nets").value);
  addEventListener("focus", () => offer(setup));
  $("new").onclick = () => files.startEmpty(setup);
  $("open").onclick = () => $("file").click();
  $("save").onclick = () => files.saveNet(select("format").value);
  $("discard").onclick = discard;
  $("disk-load").onclick = files.loadFromDisk;
  const take = (/** @type {FileList | null | undefined} */ list) => list?.[0] && files.upload(setup, list[0]);
  $("file").onchange = () => {
    take(input("file").files);
    input("file").value = "";
  };
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => (event.preventDefault(), take(event.dataTransfer?.files)));
  await offer(setup);
}
