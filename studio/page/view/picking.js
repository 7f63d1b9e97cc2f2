// Finds what is under the pointer.

/** @import { Mesh, Vector } from "../protocol.js" */

import { store } from "../store.js";
import { axes, camera, sight } from "./camera.js";
import { shiftOf, shownParts } from "./scene.js";
import { cut } from "./section.js";
import { ZERO, add, dot, subtract } from "./vector.js";

/** @typedef {"point" | "edge" | "face"} Kind */
/**
 * An edge or a point has any face of its part. Where a section has cut material, there is no face.
 * @typedef {{kind: Kind, point: Vector, nearness: number, feature?: string, face?: string, cell?: number, path?: Vector[]}} Hit
 */

/** Within so many pixels of the pointer, a point or an edge is picked. */
const REACH = { point: 8, edge: 6 };
/** The tone of a subtractive feature's faces. */
const CUT_TONE = 2;

/**
 * Points as seen from the line of sight: to the right, up, and towards the eye.
 * @param {Float32Array} numbers
 * @param {number} stride
 * @param {Vector} offset From the line to what the points are measured from.
 */
function seen(numbers, stride, offset) {
  const { right, up, back } = axes();
  return [right, up, back].map((axis) => {
    const [start, along] = [dot(offset, axis), new Float64Array(numbers.length / stride)];
    for (let k = 0, at = 0; k < along.length; k += 1, at += stride) {
      along[k] = start + numbers[at] * axis[0] + numbers[at + 1] * axis[1] + numbers[at + 2] * axis[2];
    }
    return along;
  });
}

/** @param {Vector} point */
function isCutAway(point) {
  const plane = cut();
  return plane !== null && dot(plane.normal, point) > plane.offset;
}

/**
 * The nearest face on the line of sight. The projection is parallel, so this is a test in the screen's plane.
 * @param {Mesh} mesh
 * @param {Vector} eye Any point on the line.
 * @param {{shift?: Vector, tone?: number}} options With a tone, only such faces count, from either side.
 */
function cast({ origin, vertices, triangles, ends }, eye, { shift = ZERO, tone } = {}) {
  const { back } = axes();
  const [xs, ys, zs] = seen(vertices, 7, subtract(add(origin, shift), eye));
  let [nearness, nearest, isInside] = [-Infinity, -1, false];
  for (let k = 0; k < triangles.length; k += 3) {
    const [a, b, c] = [triangles[k], triangles[k + 1], triangles[k + 2]];
    const [u, v, w] = [
      xs[b] * ys[c] - xs[c] * ys[b],
      xs[c] * ys[a] - xs[a] * ys[c],
      xs[a] * ys[b] - xs[b] * ys[a],
    ];
    const isBack = u < 0 || v < 0 || w < 0;
    if (isBack && (u > 0 || v > 0 || w > 0 || (tone === undefined && !store.section))) continue;
    const depth = (u * zs[a] + v * zs[b] + w * zs[c]) / (u + v + w);
    if (!(depth > nearness) || (tone ?? vertices[7 * a + 6]) !== vertices[7 * a + 6]) continue;
    if (!isCutAway(add(eye, back, depth)))
      [nearness, nearest, isInside] = [depth, k / 3, isBack && tone === undefined];
  }
  const index = isInside ? -1 : ends.findIndex((end) => nearest < end);
  return { kind: /** @type {Kind} */ ("face"), index, nearness, point: add(eye, back, nearness) };
}

/** @param {Hit[]} hits */
function nearestOf(hits) {
  return hits
    .filter((hit) => Number.isFinite(hit.nearness))
    .sort((a, b) => b.nearness - a.nearness)
    .at(0);
}

/** @type {(eye: Vector, tone?: number) => Hit[]} */
function faceHits(eye, tone) {
  return shownParts().map(({ mesh, features, faces }) => {
    const hit = cast(mesh, eye, { tone });
    return { ...hit, feature: features[hit.index], face: faces[hit.index] };
  });
}

/** @param {Vector} eye */
function ghostHits(eye) {
  // The mouth of a moved hole must win over the face in which it lies.
  const bias = Math.hypot(...subtract(...(store.original?.bounds ?? [ZERO, ZERO]))) * 1e-5;
  const ghosts = (store.frame?.ghosts ?? []).filter(({ changed, removed }) => changed && !removed);
  return ghosts
    .map(({ mesh, feature, copies, faces, nature }) => {
      const hit = cast(mesh, eye);
      return {
        ...hit,
        nearness: hit.nearness + (nature === "remove" ? bias : -bias),
        feature: copies[Math.floor(hit.index / faces.length) - 1] ?? feature,
        face: faces[hit.index % faces.length],
      };
    })
    .filter((hit) => hit.face);
}

/** @param {Vector} point One on the surface. */
function shows(point) {
  const hidden = store.seesThrough ? undefined : nearestOf(faceHits(point));
  // Its own faces are only near it, where they are curved or seen at a slant.
  return !isCutAway(point) && !(hidden && hidden.nearness * camera.zoom > REACH.edge / 2);
}

/** @type {(mesh: Mesh, edge: number) => Vector[]} */
function pathOf({ origin, lines, edges }, edge) {
  const [first, end] = [edges[edge - 1] ?? 0, edges[edge]];
  const places = [2 * first, ...Array.from({ length: end - first }, (_, line) => 2 * (first + line) + 1)];
  return places.map((k) => add(origin, [lines[3 * k], lines[3 * k + 1], lines[3 * k + 2]]));
}

/** The points of each edge that is drawn. */
export function edgePaths() {
  return shownParts().flatMap(({ mesh }) => Array.from(mesh.edges, (_, edge) => pathOf(mesh, edge)));
}

/**
 * The nearest edge or end of one to the line of sight, if any is within reach and shows.
 * @param {Vector} eye
 * @param {"point" | "edge"} kind
 */
function onEdges(eye, kind) {
  /** @type {(Hit & {off: number})[]} */
  const hits = [];
  for (const { mesh, features, faces } of shownParts()) {
    const { origin, lines, edges } = mesh;
    const [xs, ys, zs] = seen(lines, 3, subtract(origin, eye));
    /** @param {number} k */
    const at = (k) => add(origin, [lines[3 * k], lines[3 * k + 1], lines[3 * k + 2]]);
    for (const [edge, end] of edges.entries()) {
      const [first, last] = [2 * (edges[edge - 1] ?? 0), 2 * end - 1];
      /** @type {(k: number, share: number) => void} A share of the way from one point to the next. */
      const consider = (k, share) => {
        const [x, y, nearness] = [xs, ys, zs].map((all) => all[k] + share * (all[k + 1] - all[k]));
        const off = Math.hypot(x, y) * camera.zoom;
        if (!(off <= REACH[kind])) return;
        const path = kind === "edge" ? pathOf(mesh, edge) : undefined;
        hits.push({
          kind,
          off,
          nearness,
          path,
          point: add(at(k), subtract(at(k + 1), at(k)), share),
          feature: features[0],
          face: faces[0],
        });
      };
      if (kind === "edge") {
        for (let k = first; k < last; k += 2) {
          const [dx, dy] = [xs[k + 1] - xs[k], ys[k + 1] - ys[k]];
          consider(k, Math.min(Math.max(-(xs[k] * dx + ys[k] * dy) / (dx * dx + dy * dy), 0), 1));
        }
      } else if (String(at(first)) !== String(at(last))) {
        consider(first, 0);
        consider(last - 1, 1);
      }
    }
  }
  return hits
    .sort((a, b) => Math.round(a.off - b.off) || b.nearness - a.nearness)
    .find(({ point }) => shows(point));
}

/**
 * @param {[number, number]} pixel
 * @returns {Hit | undefined}
 */
export function pick(pixel) {
  const eye = sight(pixel).origin;
  const { view, tool, frame, hiddenParts, seesThrough, placing } = store;
  if (view === "cells") {
    const hits = (frame?.cells ?? []).map((own, cell) => ({
      ...cast(own.mesh, eye, { shift: shiftOf(own) }),
      cell,
      part: own.part,
    }));
    return nearestOf(hits.filter(({ part }) => !hiddenParts.includes(part)));
  }
  const kinds = tool?.kinds ?? ["face"];
  const fine =
    (kinds.includes("point") && onEdges(eye, "point")) || (kinds.includes("edge") && onEdges(eye, "edge"));
  if (fine || !kinds.includes("face")) return fine || undefined;
  // Through glass, it is the drillings that one wants to select.
  const within = seesThrough && (!tool || tool.takeFeature) && !placing && nearestOf(faceHits(eye, CUT_TONE));
  const ghosts = view === "overlay" && !tool && !placing ? ghostHits(eye) : [];
  const hit = within || nearestOf([...ghosts, ...faceHits(eye)]);
  return hit?.face ? hit : undefined;
}
