// The plane that cuts the model open, and the switch that makes it glass.

/** @import { Vector } from "../protocol.js" */

import { byId, shown } from "../dom.js";
import { listen, look, store } from "../store.js";
import { axes } from "./camera.js";
import { ZERO } from "./vector.js";

/** @typedef {{normal: Vector, offset: number}} Cut All with `normal · point > offset` is left out. */

/** The plane lies this share of the model deeper than it is said to, so that no face lies in it. */
const BIAS = 3e-5;

const [slider, field] = ["section-share", "section-at"].map(
  (id) => /** @type {HTMLInputElement} */ (byId(id)),
);

/** @param {number} axis */
function range(axis) {
  return (((store.view === "result" && store.result) || store.original)?.bounds ?? [ZERO, ZERO]).map(
    (corner) => corner[axis],
  );
}

/** @returns {Cut | null} It takes away the side that is nearer to the eye. */
export function cut() {
  if (!store.section) return null;
  const { axis, at } = store.section;
  const [sign, [low, high]] = [axes().back[axis] > 0 ? 1 : -1, range(axis)];
  return { normal: /** @type {Vector} */ (ZERO.with(axis, sign)), offset: sign * at - BIAS * (high - low) };
}

/** @type {(axis: number, share: number) => void} */
function cutAcross(axis, share) {
  const [low, high] = range(axis);
  look({ section: { axis, at: low + share * (high - low) } });
}

/** @param {number} axis Through the middle of the selected feature, or else of the model. */
function cutThrough(axis) {
  const mesh = store.frame?.ghosts.find(({ feature }) => feature === store.selected)?.mesh;
  if (!mesh?.vertices.length) return cutAcross(axis, 0.5);
  let [low, high] = [Infinity, -Infinity];
  for (let k = axis; k < mesh.vertices.length; k += 7)
    [low, high] = [Math.min(low, mesh.vertices[k]), Math.max(high, mesh.vertices[k])];
  look({ section: { axis, at: Number((mesh.origin[axis] + (low + high) / 2).toFixed(1)) } });
}

/** Starts across the axis that most nearly points at the eye. */
export function toggleSection() {
  const towards = axes().back.map(Math.abs);
  if (store.section) look({ section: null });
  else cutThrough(towards.indexOf(Math.max(...towards)));
}

byId("section").addEventListener("click", toggleSection);
byId("see-through").addEventListener("click", () => look({ seesThrough: !store.seesThrough }));
for (const axis of [0, 1, 2]) byId(`section-${axis}`).addEventListener("click", () => cutThrough(axis));
slider.addEventListener("input", () => store.section && cutAcross(store.section.axis, Number(slider.value)));
field.addEventListener("change", () => {
  const at = Number(field.value);
  field.blur();
  look(store.section && Number.isFinite(at) ? { section: { ...store.section, at } } : {});
});

listen("look", () => {
  const { section, seesThrough } = store;
  byId("see-through").setAttribute("aria-pressed", String(seesThrough));
  byId("section").setAttribute("aria-pressed", String(section !== null));
  byId("section-controls").hidden = !section;
  if (!section) return;
  for (const axis of [0, 1, 2])
    byId(`section-${axis}`).setAttribute("aria-pressed", String(axis === section.axis));
  const [low, high] = range(section.axis);
  slider.value = String((section.at - low) / (high - low));
  if (document.activeElement !== field) field.value = shown(section.at);
});
