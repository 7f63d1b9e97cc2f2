// What is drawn, and in which colours.

/** @import { Cell, Ghost, Mesh, Solids, Vector } from "../protocol.js" */
/** @import { Colour, Renderer } from "./renderer.js" */

import { store } from "../store.js";
import { ZERO, add, scale } from "./vector.js";

/** @type {Record<string, Vector>} */
const HUES = {
  edge: [0.08, 0.1, 0.14],
  grid: [0.6, 0.68, 0.8],
  selected: [0.13, 0.55, 1],
  follower: [0.62, 0.42, 1],
  removed: [0.95, 0.5, 0.2],
  error: [1, 0.2, 0.24],
  allowed: [1, 0.74, 0.15],
  empty: [0.35, 0.66, 1],
};

/** @type {(hue: string, opacity?: number) => Colour} */
const colour = (hue, opacity = 1) => [...HUES[hue], opacity];

/** The model that is drawn solid. */
export function solids() {
  return (store.view === "result" && store.frame?.result) || store.original;
}

/** @param {Cell} cell */
export function shiftOf(cell) {
  return scale(cell.shift, store.spread);
}

/**
 * The box around all that is shown.
 * @returns {[Vector, Vector]}
 */
export function extent() {
  const [min, max] = (solids()?.bounds ?? [ZERO, ZERO]).map((corner) => /** @type {Vector} */ ([...corner]));
  /** @type {[Mesh, Vector][]} */
  const others =
    store.view === "cells"
      ? (store.frame?.cells ?? []).map((cell) => [cell.mesh, shiftOf(cell)])
      : (store.frame?.ghosts ?? []).map((ghost) => [ghost.mesh, ZERO]);
  for (const [{ origin, vertices }, shift] of others) {
    const start = add(origin, shift);
    for (let k = 0; k < vertices.length; k += 7) {
      for (const axis of [0, 1, 2]) {
        min[axis] = Math.min(min[axis], start[axis] + vertices[k + axis]);
        max[axis] = Math.max(max[axis], start[axis] + vertices[k + axis]);
      }
    }
  }
  return [min, max];
}

/**
 * Draws a mesh so that it also shows, fainter, through what is in front of it.
 * @param {Renderer} renderer
 * @param {Mesh} mesh
 * @param {string} hue
 * @param {number} opacity
 */
function glow(renderer, mesh, hue, opacity) {
  renderer.faces(mesh, colour(hue, 0.6 * opacity), "hidden");
  renderer.faces(mesh, colour(hue, opacity), "visible");
  renderer.edges(mesh, colour(hue, 0.7), "hidden");
  renderer.edges(mesh, colour(hue), "visible", { width: 1.7 });
}

/**
 * @param {Renderer} renderer
 * @param {Solids} model
 */
function paintSolids(renderer, { parts }) {
  const { hovered, selected } = store;
  const isMoved =
    store.view === "overlay" && store.frame?.ghosts.some((g) => g.changed && g.feature === selected);
  for (const { mesh, features, faces } of parts) {
    renderer.faces(mesh, colour("selected"), "solid", { tint: 0 });
    for (const [face, feature] of features.entries()) {
      const isHovered = feature === hovered.feature && (hovered.face ?? faces[face]) === faces[face];
      const tint = (feature === selected && !isMoved ? 0.3 : 0) + (isHovered ? 0.18 : 0);
      if (tint > 0) renderer.faces(mesh, colour("selected"), "solid", { tint, face });
    }
  }
  for (const { mesh } of parts) renderer.edges(mesh, colour("edge"), "visible");
}

/**
 * @param {Renderer} renderer
 * @param {Ghost} ghost
 */
function paintGhost(renderer, { mesh, feature, changed, removed }) {
  const isSelected = feature === store.selected;
  if (store.view === "result" && !isSelected) return;
  const hue = removed ? "removed" : isSelected ? "selected" : "follower";
  // Followers are often many, and one inside another.
  const opacity = hue === "follower" ? 0.11 : 0.26;
  glow(renderer, mesh, hue, changed && store.view === "overlay" ? opacity : 0.07);
}

/** @param {Renderer} renderer */
function paintFindings(renderer) {
  const { frame, hovered } = store;
  const changed = new Set(frame?.ghosts.filter((ghost) => ghost.changed).map((ghost) => ghost.feature));
  const errorsLast = [...(frame?.findings.entries() ?? [])].sort(
    ([, a], [, b]) => Number(a.error) - Number(b.error),
  );
  for (const [, { mesh, error, severity, feature, main }] of errorsLast) {
    if (!mesh || (hovered.finding ?? main) !== main) continue;
    if (error) glow(renderer, mesh, "error", 0.62);
    else if (hovered.finding === main || severity === "warning") glow(renderer, mesh, "allowed", 0.62);
    else if (changed.has(feature ?? "")) glow(renderer, mesh, "allowed", 0.2);
  }
}

/**
 * Material is solid, and what a subtractive feature has emptied is glass.
 * @param {Renderer} renderer
 * @param {Cell[]} cells
 */
function paintCells(renderer, cells) {
  for (const material of [true, false]) {
    for (const [index, cell] of cells.entries()) {
      if (cell.material !== material) continue;
      const { mesh } = cell;
      const isOwned =
        store.hovered.feature !== undefined && cell.owners.some(({ name }) => name === store.hovered.feature);
      const stress = (index === store.cell ? 0.5 : 0) + (index === store.hovered.cell || isOwned ? 0.25 : 0);
      const shift = shiftOf(cell);
      if (material) {
        renderer.faces(mesh, colour("allowed"), "solid", { tint: stress, shift });
        renderer.edges(mesh, colour("edge"), "visible", { shift });
      } else {
        const hue = stress > 0 ? "allowed" : "empty";
        renderer.faces(mesh, colour(hue, 0.25 + 0.4 * stress), "visible", { shift });
        renderer.edges(mesh, colour(hue), "visible", { shift });
        renderer.edges(mesh, colour(hue, 0.25), "hidden", { shift });
      }
    }
  }
}

/** @param {Renderer} renderer */
export function paint(renderer) {
  const [model, { frame }] = [solids(), store];
  if (!model || !frame) return;
  renderer.draw(model.bounds, () => {
    renderer.ground(model.bounds, colour("grid", 0.16));
    if (store.view === "cells" && frame.cells) return paintCells(renderer, frame.cells);
    paintSolids(renderer, model);
    /** @param {Ghost} ghost */
    const rank = (ghost) => Number(ghost.feature === store.selected);
    for (const ghost of frame.ghosts.toSorted((a, b) => rank(a) - rank(b))) paintGhost(renderer, ghost);
    paintFindings(renderer);
  });
}
