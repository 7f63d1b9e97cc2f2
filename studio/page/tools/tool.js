// A tool takes the clicks in the viewport for a while, and has a bar of its own.

/** @import { Child } from "../dom.js" */
/** @import { Vector } from "../protocol.js" */
/** @import { Hit, Kind } from "../view/picking.js" */

import { showPresentModel, showView } from "../actions.js";
import { byId, element, refill, sentence } from "../dom.js";
import { listen, look, store } from "../store.js";

/**
 * @typedef {object} Tool
 * @property {string} name
 * @property {Kind[]} kinds What it can pick.
 * @property {() => Child[]} controls
 * @property {Hit[]} [picked] These are lit.
 * @property {boolean} [picksOriginal] Whether it picks on the model as of the last Apply, and not as it is now.
 * @property {(hit: Hit | undefined, pixel: [number, number]) => unknown} [click]
 * @property {(hit: Hit | undefined, pixel: [number, number]) => void} [aim]
 * @property {(name: string) => unknown} [takeFeature] With it, a row of the list and a cut behind glass can be picked.
 * @property {(key: string) => boolean} [key] Says whether it has used a key.
 * @property {() => Child[]} [drawing] Over the picture.
 * @property {() => unknown} [finish] With it, the bar has a Done button.
 * @property {() => unknown} [cancel]
 */

export function showControls() {
  const { tool } = store;
  byId("tool").hidden = !tool;
  refill(byId("tool"), [
    ...(tool?.controls() ?? []),
    element(
      "button",
      { id: "tool-cancel", title: "Escape", onclick: () => endTool(false) },
      tool?.name === "measure" ? "Close" : "Cancel",
    ),
    tool?.finish &&
      element(
        "button",
        { id: "tool-done", class: "primary", title: "Enter", onclick: () => endTool(true) },
        "Done",
      ),
  ]);
}

/** @param {boolean} isDone */
export function endTool(isDone) {
  const { tool } = store;
  look({ tool: null, aimed: undefined });
  showControls();
  return isDone ? tool?.finish?.() : tool?.cancel?.();
}

/** @param {Tool} tool */
export function startTool(tool) {
  endTool(true);
  if (tool.picksOriginal && store.view !== "overlay") showView("overlay");
  else if (!tool.picksOriginal && tool.kinds.length > 0) showPresentModel();
  look({ tool, placing: null, hovered: {} });
  showControls();
}

/** @param {Hit} hit What the server needs of it. */
export function pickOf({ kind, feature, face, point }) {
  return { kind, face: `${feature}.${face}`, point };
}

/**
 * Goes on asking until `use` has succeeded.
 * @param {string} prompt
 * @param {(face: string, point: Vector) => Promise<unknown>} use
 */
export function askForFace(prompt, use) {
  /** @type {Tool} */
  const tool = {
    name: "face",
    kinds: ["face"],
    controls: () => [sentence(prompt)],
    click: async (hit) =>
      hit && (await use(pickOf(hit).face, hit.point)) && store.tool === tool && endTool(false),
  };
  startTool(tool);
}

/** @type {(prompt: string, use: (name: string) => Promise<unknown>) => void} As `askForFace`. */
export function askForFeature(prompt, use) {
  /** @type {Tool} */
  const tool = {
    name: "feature",
    kinds: ["face"],
    controls: () => [sentence(prompt)],
    takeFeature: async (name) => (await use(name)) && store.tool === tool && endTool(false),
    click: (hit) => hit?.feature && tool.takeFeature?.(hit.feature),
  };
  startTool(tool);
}

listen("look", () => {
  for (const button of document.querySelectorAll("#toolbar .group button")) {
    button.setAttribute("aria-pressed", String(button.id === `tool-${store.tool?.name}`));
  }
});
