// Orbit, pan, zoom and fit.

/** @import { Vector } from "../protocol.js" */

import { follow } from "../drag.js";
import { announce, store } from "../store.js";
import { axes, camera, flatten, sight } from "./camera.js";
import { isPinching } from "./pinch.js";
import { extent, extentOfSelection } from "./scene.js";
import { add, dot, length, scale, subtract } from "./vector.js";

const RADIANS_PER_PIXEL = 0.007;
/** The share of the viewport that a fitted model fills. */
const FILL = 0.8;
const QUARTER = Math.PI / 2;
export const VIEWS = {
  front: [-QUARTER, 0],
  back: [QUARTER, 0],
  right: [0, 0],
  left: [Math.PI, 0],
  top: [-QUARTER, QUARTER],
  bottom: [-QUARTER, -QUARTER],
  corner: [-1.05, 0.6],
};

/** @param {[Vector, Vector]} box */
function middleOf([min, max]) {
  return scale(add(min, max), 0.5);
}

export function fit() {
  fitTo(extent());
}

export function fitSelection() {
  fitTo(extentOfSelection() ?? extent());
}

/** @param {[Vector, Vector]} box */
function fitTo(box) {
  const size = subtract(box[1], box[0]);
  /** @type {Vector[]} */
  const edges = [
    [size[0], 0, 0],
    [0, size[1], 0],
    [0, 0, size[2]],
  ];
  const [across, up] = [0, 1].map((axis) =>
    edges.reduce((sum, edge) => sum + Math.abs(flatten(edge)[axis]), 0),
  );
  camera.target = middleOf(box);
  camera.zoom = FILL * Math.min(camera.width / across, camera.height / up) || 1;
  announce("look");
}

/** @param {keyof typeof VIEWS} view */
export function turnTo(view) {
  [camera.azimuth, camera.elevation] = VIEWS[view];
  fit();
}

/**
 * Keeps what is under a pixel where it is, or brings it to another.
 * @param {[number, number]} pixel
 * @param {number} factor
 */
export function zoomAt(pixel, factor, to = pixel) {
  if (!store.original) return;
  const whole = camera.height / length(subtract(...store.original.bounds));
  const before = sight(pixel).origin;
  camera.zoom = Math.min(Math.max(camera.zoom * factor, whole / 20), whole * 2000);
  camera.target = add(camera.target, subtract(before, sight(to).origin));
  announce("look");
}

/**
 * Orbits about `pivot` with the left button, and pans with any other or with Shift.
 * @param {PointerEvent} press
 * @param {Vector | undefined} pivot
 * @param {() => void} click
 */
export function navigate(press, pivot, click) {
  const centre = pivot ?? middleOf(extent());
  let last = press;
  /** @param {PointerEvent} event */
  const move = (event) => {
    const [dx, dy] = [event.clientX - last.clientX, event.clientY - last.clientY];
    const { right, up } = axes();
    last = event;
    if (isPinching()) return;
    if (press.button !== 0 || press.shiftKey) {
      camera.target = add(add(camera.target, right, -dx / camera.zoom), up, dy / camera.zoom);
    } else {
      const offset = subtract(camera.target, centre);
      camera.azimuth -= dx * RADIANS_PER_PIXEL;
      camera.elevation = Math.min(Math.max(camera.elevation + dy * RADIANS_PER_PIXEL, -QUARTER), QUARTER);
      const turned = axes();
      camera.target = add(add(centre, turned.right, dot(offset, right)), turned.up, dot(offset, up));
    }
    announce("look");
  };
  follow(press, { move, click });
}
