// Joins the picture, the handles and the pointer.

/** @import { Handle } from "../protocol.js" */

import { select, send } from "../actions.js";
import { byId, element, refill } from "../dom.js";
import { dragValue } from "../drag.js";
import { owners, summary } from "../panels/cells.js";
import { stepOf } from "../panels/numbers.js";
import { listen, look, store } from "../store.js";
import { camera, sight } from "./camera.js";
import { drawDimensions } from "./dimensions.js";
import { drawAxes, drawHandles, knobs } from "./gizmos.js";
import { VIEWS, fit, fitSelection, navigate, turnTo, zoomAt } from "./navigation.js";
import { pick } from "./picking.js";
import { isPinching, onPinch } from "./pinch.js";
import { drawReadout, isTyping, startTyping } from "./readout.js";
import { Renderer } from "./renderer.js";
import { paint } from "./scene.js";
import { length, subtract } from "./vector.js";

const surface = byId("surface");
const canvas = /** @type {HTMLCanvasElement} */ (byId("picture"));
const gl = canvas.getContext("webgl2", { stencil: true });
let renderer = gl && new Renderer(gl);
byId("no-webgl").hidden = gl !== null;
canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
canvas.addEventListener("webglcontextrestored", () => {
  renderer = gl && new Renderer(gl);
  painted = [];
  look({});
});

/** @type {unknown[]} */
let painted = [];
let isScheduled = false;

function shownKnobs() {
  return knobs(store.view === "cells" || store.placing || store.tool ? [] : (store.frame?.handles ?? []));
}

function draw() {
  isScheduled = false;
  const {
    frame,
    original,
    view,
    selected,
    hovered,
    cell,
    spread,
    placing,
    tool,
    section,
    seesThrough,
    hiddenParts,
    colours,
  } = store;
  const inputs = [
    frame,
    original,
    view,
    selected,
    cell,
    spread,
    section,
    seesThrough,
    colours,
    JSON.stringify([
      { ...hovered, handle: null },
      hiddenParts,
      tool?.picked?.map(({ kind, point }) => [kind, point]),
      camera,
      devicePixelRatio,
    ]),
  ];
  if (renderer && inputs.some((input, index) => input !== painted[index])) paint(renderer);
  painted = inputs;

  const placed = shownKnobs();
  refill(byId("dimensions"), drawDimensions());
  refill(byId("handles"), drawHandles(placed));
  refill(byId("axes"), drawAxes());
  drawReadout(placed);
  const pointed = frame?.cells?.[hovered.cell ?? cell ?? -1];
  const face = hovered.face && element("code", {}, `${hovered.feature}.${hovered.face}`);
  refill(byId("pointed"), pointed ? [...owners(pointed), summary(pointed)] : [face]);
  surface.classList.toggle("placing", placing !== null || tool !== null);
  surface.removeAttribute("data-stale");
}

listen("look", () => {
  if (!isScheduled) requestAnimationFrame(draw);
  isScheduled = true;
  surface.setAttribute("data-stale", "");
});

function measure() {
  Object.assign(camera, {
    width: Math.max(surface.clientWidth, 1),
    height: Math.max(surface.clientHeight, 1),
  });
}

new ResizeObserver(() => {
  measure();
  look({});
}).observe(surface);

/** @type {boolean | null} */
let fittedToCells = null;

listen("state", () => {
  if (!store.original) return;
  if (fittedToCells === null && length(subtract(...store.original.bounds)) < 40) store.lengthStep = 0.1;
  const showsCells = Boolean(store.frame?.cells);
  measure();
  if (showsCells !== fittedToCells) fit();
  fittedToCells = showsCells;
});

/**
 * @param {MouseEvent} event
 * @returns {[number, number]}
 */
function pixelOf(event) {
  const { left, top } = surface.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

/** @param {MouseEvent} event */
function handleAt(event) {
  const pixel = pixelOf(event);
  const placed = shownKnobs();
  return [...placed].find(([, [x, y]]) => Math.hypot(x - pixel[0], y - pixel[1]) <= 13)?.[0];
}

/**
 * @param {PointerEvent} press
 * @param {Handle} handle
 */
function grab(press, handle) {
  const from = sight(pixelOf(press));
  const row = store.state?.selection?.numbers.find(({ number }) => number === handle.drives[0].name);
  const isAngle = handle.kind === "angular" || row?.unit === "°";
  /** @param {PointerEvent} event */
  const step = (event) => {
    store.held = handle;
    return {
      command: "drag",
      handle: handle.key,
      from,
      to: sight(pixelOf(event)),
      step: stepOf(isAngle, event),
    };
  };
  look({ active: handle.key, hovered: { handle: handle.key } });
  dragValue(press, step, () => startTyping(handle));
}

/**
 * @param {ReturnType<typeof pick>} hit
 * @param {[number, number]} pixel
 */
async function click(hit, pixel) {
  if (store.tool) return store.tool.click?.(hit, pixel);
  if (store.view === "cells") return look({ cell: hit?.cell ?? null });
  if (!store.placing) return select(hit?.feature ?? null);
  if (!hit) return;
  const face = `${hit.feature}.${hit.face}`;
  const { checked } = /** @type {HTMLInputElement} */ (byId("as-part"));
  if (await send({ command: "add", ...store.placing, face, point: hit.point, as_part: checked }))
    look({ placing: null });
}

onPinch(surface, pixelOf, (from, to, factor) => zoomAt(from, factor, to));

surface.addEventListener("pointerdown", (press) => {
  if (store.dragging || isPinching()) return;
  surface.setPointerCapture(press.pointerId);
  const handle = press.button === 0 && handleAt(press);
  if (handle) return grab(press, handle);
  const hit = pick(pixelOf(press));
  navigate(press, hit?.point, () => press.button === 0 && !isPinching() && click(hit, pixelOf(press)));
});

surface.addEventListener("pointermove", (event) => {
  if (event.buttons !== 0 || store.dragging || isTyping()) return;
  const handle = handleAt(event);
  const hit = handle ? undefined : pick(pixelOf(event));
  const { feature, face, cell } = (hit?.kind === "face" && hit) || {};
  store.tool?.aim?.(hit, pixelOf(event));
  surface.classList.toggle("over-handle", Boolean(handle));
  look({
    aimed: hit,
    hovered: { feature, face, cell, handle: handle?.key },
    active: handle?.key ?? store.active,
  });
});

/** @param {WheelEvent} event */
function wheel(event) {
  event.preventDefault();
  const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
  // A pinch on a touchpad comes as a slow wheel with Ctrl held.
  zoomAt(pixelOf(event), Math.exp(-pixels * (event.ctrlKey ? 0.01 : 0.0015)));
}

surface.addEventListener("wheel", wheel, { passive: false });
surface.addEventListener("pointerleave", () => look({ hovered: {}, aimed: undefined }));
surface.addEventListener("contextmenu", (event) => event.preventDefault());
byId("fit").addEventListener("click", fit);
byId("fit-selection").addEventListener("click", fitSelection);
for (const view of /** @type {(keyof typeof VIEWS)[]} */ (Object.keys(VIEWS))) {
  byId(`from-${view}`).addEventListener("click", () => turnTo(view));
}
