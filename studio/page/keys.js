// The keys, and the dialog that lists them.

import { select, send, showView } from "./actions.js";
import { byId, element, refill } from "./dom.js";
import { openLibrary } from "./panels/library.js";
import { removeSelected } from "./panels/selection.js";
import { look, store } from "./store.js";
import { startMeasuring } from "./tools/measure.js";
import { startSketching } from "./tools/sketch.js";
import { endTool } from "./tools/tool.js";
import { fit, fitSelection, turnTo } from "./view/navigation.js";
import { toggleSection } from "./view/section.js";

const dialog = /** @type {HTMLDialogElement} */ (byId("shortcuts"));

/** @param {number} by Rows to go down in the list of features, or of cells. */
function stepInList(by) {
  const rows = [...byId(store.view === "cells" ? "cells" : "features").querySelectorAll("button")];
  const place = rows.findIndex((row) => row.getAttribute("aria-pressed") === "true");
  rows[place < 0 ? 0 : place + by]?.click();
}

function escape() {
  if (store.tool) endTool(false);
  else if (store.placing) look({ placing: null });
  else select(null);
}

/** @type {Record<string, [string, () => unknown]>} */
const KEYS = {
  Enter: [
    "Finish the tool, or Apply",
    () => (store.tool ? endTool(true) : store.state?.pending && send({ command: "apply" })),
  ],
  Escape: ["Cancel, or select nothing", escape],
  Delete: ["Remove the selected feature", removeSelected],
  ArrowDown: ["The next in the list", () => stepInList(1)],
  ArrowUp: ["The one before", () => stepInList(-1)],
  a: ["Add a feature", openLibrary],
  d: ["Draw an outline", startSketching],
  m: ["Measure", startMeasuring],
  r: ["Result view", () => showView(store.view === "result" ? "overlay" : "result")],
  c: ["Cell view", () => showView(store.view === "cells" ? "overlay" : "cells")],
  s: ["Section", toggleSection],
  t: ["See through", () => look({ seesThrough: !store.seesThrough })],
  f: ["Fit", fit],
  z: ["Zoom to the selection", fitSelection],
  1: ["Front", () => turnTo("front")],
  2: ["Right", () => turnTo("right")],
  3: ["Top", () => turnTo("top")],
  4: ["Back", () => turnTo("back")],
  5: ["Left", () => turnTo("left")],
  6: ["Bottom", () => turnTo("bottom")],
  0: ["From a corner", () => turnTo("corner")],
  "?": ["This list", () => dialog.showModal()],
};

const listed = [
  ...Object.entries(KEYS).map(([key, [what]]) => [
    key.length === 1 ? key.toUpperCase() : key.replace("Arrow", ""),
    what,
  ]),
  ["Ctrl+Z", "Undo"],
  ["Ctrl+Y", "Redo"],
  ["Ctrl+S", "Save"],
  ["Shift", "Snap ten times finer"],
];
refill(
  byId("shortcut-list"),
  listed.flatMap(([key, what]) => [element("dt", {}, key), element("dd", {}, what)]),
);
byId("help").addEventListener("click", () => dialog.showModal());
dialog.addEventListener("click", () => dialog.close());

addEventListener("keydown", (event) => {
  const target = event.target instanceof HTMLElement ? event.target : document.body;
  const [key, isCommand] = [event.key.toLowerCase(), event.ctrlKey || event.metaKey];
  if (!store.connected) return;
  if (isCommand && key === "s") {
    // Leaving a field sends what was typed in it, ahead of the save.
    target.blur();
    send({ command: "save" });
  } else if (
    target.closest("input:not([type=range], [type=checkbox]), select, dialog") ||
    (target.matches("input") && key.startsWith("arrow"))
  ) {
    return;
  } else if (isCommand && (key === "z" || key === "y")) {
    if (store.tool) endTool(false);
    else send({ command: key === "y" || event.shiftKey ? "redo" : "undo" });
  } else if (isCommand || event.altKey || store.tool?.key?.(event.key) || !Object.hasOwn(KEYS, event.key)) {
    return;
  } else if (event.key === "Enter" && target.matches("button, summary")) {
    return;
  } else {
    KEYS[event.key][1]();
  }
  event.preventDefault();
});
