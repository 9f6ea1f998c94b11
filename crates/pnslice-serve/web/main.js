// Starts the page. Everything on it is drawn from one state, which only `model/store.js` changes.

import { lookAtDisk, lookAtPlugins, visit } from "./actions/files.js";
import * as api from "./api.js";
import { $ } from "./dom.js";
import "./keys.js";
import * as address from "./model/address.js";
import { onChange } from "./model/store.js";
import { showChecks } from "./panels/checks.js";
import { showFields } from "./panels/fields.js";
import { showGame } from "./panels/game.js";
import { setUpHeader, showHeader } from "./panels/header.js";
import { showQuestion } from "./panels/question.js";
import { showSelection } from "./panels/selection.js";
import { showSlices } from "./panels/slices.js";
import { showBar } from "./stage/bar.js";
import { showCanvas } from "./stage/canvas.js";
import { showGraphs } from "./stage/graphs.js";
import { showList } from "./stage/list.js";

/** The milliseconds between two looks at the served file and at the plugins. */
const WATCH = 700;

const setup = await api.setup();
onChange((state) => {
  [$("welcome").hidden, $("work").hidden] = [true, false];
  showHeader(state, setup);
  for (const show of [
    showBar,
    showFields,
    showChecks,
    showQuestion,
    showSelection,
    showSlices,
    showGame,
    showList,
    showGraphs,
    showCanvas,
  ])
    show(state);
});
await setUpHeader(setup);

function visitAddress() {
  const wanted = address.current();
  if (!wanted.has("net") && setup.net) wanted.set("net", "served");
  if (wanted.has("net")) visit(setup, wanted, true);
  else document.body.ariaBusy = "false";
}
addEventListener("popstate", visitAddress);
visitAddress();

async function watch() {
  if (!document.hidden && setup.net) await lookAtDisk();
  if (!document.hidden && setup.plugins !== null) await lookAtPlugins();
  setTimeout(watch, WATCH);
}
watch();
