// A parallel projection that keeps z upright.

/** @import { Vector } from "../protocol.js" */

import { ZERO, add, cross, dot, scale, subtract } from "./vector.js";

export const camera = {
  /** Radians from +x, and above the xy plane. */
  azimuth: -1.05,
  elevation: 0.6,
  /** What is in the middle of the viewport. */
  target: ZERO,
  /** Pixels for each millimetre. */
  zoom: 1,
  width: 1,
  height: 1,
};

/** The directions to the right, up, and towards the eye. */
export function axes() {
  const { azimuth, elevation } = camera;
  /** @type {Vector} */
  const right = [-Math.sin(azimuth), Math.cos(azimuth), 0];
  const level = Math.cos(elevation);
  /** @type {Vector} */
  const back = [Math.cos(azimuth) * level, Math.sin(azimuth) * level, Math.sin(elevation)];
  return { right, up: cross(back, right), back };
}

/**
 * A direction as it shows on the screen, with y down and without the zoom.
 * @param {Vector} direction
 * @returns {[number, number]}
 */
export function flatten(direction) {
  const { right, up } = axes();
  return [dot(direction, right), -dot(direction, up)];
}

/**
 * Pixels from the viewport's top left corner.
 * @param {Vector} point
 * @returns {[number, number]}
 */
export function project(point) {
  const [x, y] = flatten(subtract(point, camera.target));
  return [camera.width / 2 + x * camera.zoom, camera.height / 2 + y * camera.zoom];
}

/**
 * The line of sight through a pixel, as the server takes it.
 * @param {[number, number]} pixel
 */
export function sight([x, y]) {
  const { right, up, back } = axes();
  const { target, width, height, zoom } = camera;
  const origin = add(add(target, right, (x - width / 2) / zoom), up, (height / 2 - y) / zoom);
  return { origin, direction: scale(back, -1), height: -y };
}
