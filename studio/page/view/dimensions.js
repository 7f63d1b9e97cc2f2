// Lengths, picked edges and picked points, as vector drawings over the picture.

/** @import { Vector } from "../protocol.js" */
/** @import { Hit } from "./picking.js" */

import { shape, shown } from "../dom.js";
import { store } from "../store.js";
import { project } from "./camera.js";

/** More would bury the model. */
const MOST_WALLS = 24;
/** How far a label stands from its line, in pixels. */
const LEADER = 26;

/** @type {(points: [number, number][]) => string} */
export const joined = (points) =>
  points.map((point) => point.map((value) => value.toFixed(1)).join(",")).join(" ");

/**
 * A line between two points with its length on a leader, since a thin wall may take less than a pixel.
 * @param {[Vector, Vector]} span
 * @param {number} length
 * @param {string} kind
 */
export function dimension(span, length, kind) {
  const [from, to] = span.map(project);
  const [x, y] = [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2];
  return shape(
    "g",
    { class: `dimension ${kind}` },
    shape("polyline", { points: joined([from, to]) }),
    shape("polyline", {
      class: "leader",
      points: joined([
        [x, y],
        [x + LEADER / 2, y - LEADER],
      ]),
    }),
    ...[from, to].map(([cx, cy]) => shape("circle", { cx, cy, r: 2.5 })),
    shape("text", { x: x + LEADER / 2 + 3, y: y - LEADER }, `${shown(length)} mm`),
  );
}

/** @type {(hit: Hit | undefined, kind: string) => SVGElement | undefined} Faces are lit in the picture itself. */
function mark(hit, kind) {
  if (hit?.path) return shape("polyline", { class: kind, points: joined(hit.path.map(project)) });
  if (hit?.kind !== "point") return undefined;
  const [cx, cy] = project(hit.point);
  return shape("circle", { class: kind, cx, cy, r: 5 });
}

export function drawDimensions() {
  const { frame, hovered, tool, aimed, view } = store;
  const thin = (view === "cells" ? [] : (frame?.findings ?? [])).filter(
    ({ wall, main }) => wall && (hovered.finding ?? main) === main,
  );
  return [
    ...thin
      .slice(0, MOST_WALLS)
      .map(({ wall, error }) => wall && dimension(wall.span, wall.thickness, error ? "wall error" : "wall")),
    mark(aimed, "aimed"),
    ...(tool?.picked ?? []).map((hit) => mark(hit, "picked")),
    ...(tool?.drawing?.() ?? []),
  ];
}
