// Asks for finer meshes once the view has been zoomed in, so that circles stay round.

import { send } from "../actions.js";
import { listen, store } from "../store.js";
import { camera } from "./camera.js";
import { length, subtract } from "./vector.js";

/** The plainest mesh is within about a pixel of the surface while the model's diagonal takes this many. */
const PIXELS = 1500;
const MOST = 5;
const PAUSE_MILLISECONDS = 250;

function wanted() {
  const pixels = store.original ? camera.zoom * length(subtract(...store.original.bounds)) : 0;
  return Math.min(Math.max(Math.ceil(Math.log2(pixels / PIXELS) / 2), 0), MOST);
}

function refine() {
  if (store.dragging || wanted() === store.detail) return;
  store.detail = wanted();
  for (const solids of [store.original, store.result]) if (solids) solids.revision = null;
  send({ command: "show" });
}

let timer = 0;

listen("look", () => {
  clearTimeout(timer);
  if (wanted() !== store.detail) timer = setTimeout(refine, PAUSE_MILLISECONDS);
});
