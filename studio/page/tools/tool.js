// A tool takes the clicks in the viewport for a while, and has a bar of its own.

/** @import { Child } from "../dom.js" */
/** @import { Hit, Kind } from "../view/picking.js" */

import { showView } from "../actions.js";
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
  // With changes pending, the overlay's solid has faces and names that are gone.
  const view =
    tool.picksOriginal || !(store.state?.pending || store.view === "result") ? "overlay" : "result";
  if (store.view !== view && tool.kinds.length > 0) showView(view);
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
 * @param {(face: string) => Promise<unknown>} use
 */
export function askForFace(prompt, use) {
  /** @type {Tool} */
  const tool = {
    name: "face",
    kinds: ["face"],
    controls: () => [sentence(prompt)],
    click: async (hit) => hit && (await use(pickOf(hit).face)) && store.tool === tool && endTool(false),
  };
  startTool(tool);
}

listen("look", () => {
  for (const button of document.querySelectorAll("#toolbar .group button")) {
    button.setAttribute("aria-pressed", String(button.id === `tool-${store.tool?.name}`));
  }
});
