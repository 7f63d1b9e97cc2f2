// Finds what is under the pointer.

/** @import { Mesh, Vector } from "../protocol.js" */

import { store } from "../store.js";
import { axes, sight } from "./camera.js";
import { shiftOf, solids } from "./scene.js";
import { ZERO, add, dot, subtract } from "./vector.js";

/** @typedef {{point: Vector, nearness: number, feature?: string, face?: string, cell?: number}} Hit */

/**
 * The nearest face on the line of sight. The projection is parallel, so this is a test in the screen's plane.
 * @param {Mesh} mesh
 * @param {Vector} eye Any point on the line.
 * @param {Vector} shift
 */
function cast({ origin, vertices, triangles, ends }, eye, shift = ZERO) {
  const { right, up, back } = axes();
  const offset = subtract(add(origin, shift), eye);
  const [xs, ys, zs] = [right, up, back].map((axis) => {
    const [start, along] = [dot(offset, axis), new Float64Array(vertices.length / 7)];
    for (let k = 0; k < along.length; k += 1) {
      along[k] =
        start + vertices[7 * k] * axis[0] + vertices[7 * k + 1] * axis[1] + vertices[7 * k + 2] * axis[2];
    }
    return along;
  });
  let [nearness, nearest] = [-Infinity, -1];
  for (let k = 0; k < triangles.length; k += 3) {
    const [a, b, c] = [triangles[k], triangles[k + 1], triangles[k + 2]];
    const [u, v, w] = [
      xs[b] * ys[c] - xs[c] * ys[b],
      xs[c] * ys[a] - xs[a] * ys[c],
      xs[a] * ys[b] - xs[b] * ys[a],
    ];
    if (u < 0 || v < 0 || w < 0) continue;
    const depth = (u * zs[a] + v * zs[b] + w * zs[c]) / (u + v + w);
    if (depth > nearness) [nearness, nearest] = [depth, k / 3];
  }
  return { index: ends.findIndex((end) => nearest < end), nearness, point: add(eye, back, nearness) };
}

/**
 * @param {[number, number]} pixel
 * @returns {Hit | undefined}
 */
export function pick(pixel) {
  const eye = sight(pixel).origin;
  /** @type {Hit[]} */
  const hits = [];
  if (store.view === "cells") {
    hits.push(
      ...(store.frame?.cells ?? []).map((own, cell) => ({ ...cast(own.mesh, eye, shiftOf(own)), cell })),
    );
  } else {
    // The mouth of a moved hole must win over the face in which it lies.
    const bias = Math.hypot(...subtract(...(store.original?.bounds ?? [ZERO, ZERO]))) * 1e-5;
    const ghosts = store.view === "overlay" ? (store.frame?.ghosts ?? []) : [];
    for (const { mesh, feature, faces, nature, changed, removed } of ghosts) {
      if (!changed || removed || (store.placing && nature === "remove")) continue;
      const hit = cast(mesh, eye);
      hits.push({
        ...hit,
        nearness: hit.nearness + (nature === "remove" ? bias : -bias),
        feature,
        face: faces[hit.index],
      });
    }
    for (const { mesh, features, faces } of solids()?.parts ?? []) {
      const hit = cast(mesh, eye);
      hits.push({ ...hit, feature: features[hit.index], face: faces[hit.index] });
    }
  }
  return hits.filter((hit) => Number.isFinite(hit.nearness)).sort((a, b) => b.nearness - a.nearness)[0];
}
