// Picks the edges of a blend or a bevel, or the open faces of a shell, and shows the result at each click.

/** @import { Hit } from "../view/picking.js" */

import { send } from "../actions.js";
import { byId, element, textField, toast } from "../dom.js";
import { look, store } from "../store.js";
import { length, subtract } from "../view/vector.js";
import { pickOf, showControls, startTool } from "./tool.js";

const OPERATIONS = {
  blend: { kind: /** @type {const} */ ("edge"), size: "Radius", prompt: "Click the edges to round" },
  bevel: { kind: /** @type {const} */ ("edge"), size: "Size", prompt: "Click the edges to bevel" },
  shell: { kind: /** @type {const} */ ("face"), size: "Thickness", prompt: "Click the faces to leave open" },
};

/** A first size, as a share of the model's diagonal. */
const SHARE = 0.015;

/** @type {(a: Hit, b: Hit) => boolean} */
const isSame = (a, b) =>
  JSON.stringify([a.feature, a.face, a.path?.[0], a.path?.[1]]) ===
  JSON.stringify([b.feature, b.face, b.path?.[0], b.path?.[1]]);

/** @param {keyof typeof OPERATIONS} name */
function start(name) {
  const { kind, size: label, prompt } = OPERATIONS[name];
  const usual = store.original ? SHARE * length(subtract(...store.original.bounds)) : 1;
  let size = Number(usual.toPrecision(1));
  /** @type {Hit[]} */
  let picked = [];

  /** @type {(picks: Hit[], wanted: number) => Promise<void>} What cannot be made is not taken up. */
  const preview = async (picks, wanted) => {
    const command =
      picks.length > 0
        ? { command: "operate", class: name, size: wanted, picks: picks.map(pickOf) }
        : { command: "dismiss" };
    if (await send(command)) [picked, size] = [picks, wanted];
    showControls();
    look({});
  };
  // Clicks may come faster than answers, and each builds on the one before.
  let last = Promise.resolve();
  /** @param {() => Promise<void>} step */
  const then = (step) => (last = last.then(step));
  /** @param {string} text */
  const resize = (text) =>
    Number(text) > 0
      ? then(() => preview(picked, Number(text)))
      : toast("a size is a number above zero", "error");

  startTool({
    name,
    kinds: [kind],
    picksOriginal: true,
    get picked() {
      return picked;
    },
    controls: () => [
      element("span", {}, picked.length > 0 ? `${picked.length} picked` : prompt),
      element("label", {}, label, textField({ id: "tool-size", value: size, "data-focus": "size" }, resize)),
    ],
    click: (hit) =>
      hit &&
      then(() => {
        const others = picked.filter((other) => !isSame(other, hit));
        return preview(others.length < picked.length ? others : [...picked, hit], size);
      }),
    finish: () => undefined,
    cancel: () => then(() => preview([], size)),
  });
  // The edges must stay there to be picked, so the preview is drawn on a model that has all earlier changes.
  if (store.state?.pending) send({ command: "apply" });
}

for (const name of /** @type {const} */ (["blend", "bevel", "shell"])) {
  byId(`tool-${name}`).addEventListener("click", () => start(name));
}
