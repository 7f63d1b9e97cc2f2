// What is drawn, and in which colours.

/** @import { Cell, Ghost, Mesh, Part, Vector } from "../protocol.js" */
/** @import { Colour, Placed, Renderer } from "./renderer.js" */

import { changedFeatures } from "../copies.js";
import { store } from "../store.js";
import { cut } from "./section.js";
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
  glass: [0.8, 0.86, 0.95],
};

/** @type {Vector[]} Cut faces take these in turn, part by part, so that neighbours differ. */
const CAPS = [
  [0.87, 0.72, 0.47],
  [0.5, 0.76, 0.62],
  [0.8, 0.56, 0.66],
  [0.62, 0.62, 0.86],
  [0.72, 0.76, 0.45],
];

/** @type {(hue: string, opacity?: number) => Colour} */
const colour = (hue, opacity = 1) => [...HUES[hue], opacity];

/** Whether the changes are drawn on a model that lacks them. So they are in the result view, during a wide drag. */
function isOverlaid() {
  return store.view === "overlay" || Boolean(store.frame?.unchecked || store.frame?.overlaid);
}

/** The model that is drawn solid. */
function solids() {
  return (store.view === "result" && (store.frame?.result ?? store.result)) || store.original;
}

export function shownParts() {
  return (solids()?.parts ?? []).filter(({ name }) => !store.hiddenParts.includes(name));
}

/** @param {Cell} cell */
export function shiftOf(cell) {
  return scale(cell.shift, store.spread);
}

/**
 * @param {[Mesh, Vector][]} meshes Each with its shift.
 * @param {[Vector, Vector]} box One that the result holds too.
 * @returns {[Vector, Vector]}
 */
function around(
  meshes,
  box = [
    [Infinity, Infinity, Infinity],
    [-Infinity, -Infinity, -Infinity],
  ],
) {
  const [min, max] = box.map((corner) => /** @type {Vector} */ ([...corner]));
  for (const [{ origin, vertices }, shift] of meshes) {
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

/** @type {(shown: {mesh: Mesh} | Cell) => [Mesh, Vector]} */
const shifted = (shown) => [shown.mesh, "shift" in shown ? shiftOf(shown) : ZERO];

/** The box around all that is shown. */
export function extent() {
  const { view, frame, hiddenParts } = store;
  if (view !== "cells" && hiddenParts.length > 0 && shownParts().length > 0)
    return around(shownParts().map(shifted));
  return around(
    ((view === "cells" ? frame?.cells : frame?.ghosts) ?? []).map(shifted),
    solids()?.bounds ?? [ZERO, ZERO],
  );
}

/** The box around the selected feature or cell, with some room. */
export function extentOfSelection() {
  const { view, frame, cell, selected } = store;
  const chosen =
    view === "cells" ? frame?.cells?.[cell ?? -1] : frame?.ghosts.find(({ feature }) => feature === selected);
  if (!chosen?.mesh.vertices.length) return undefined;
  const [min, max] = around([shifted(chosen)]);
  return /** @type {[Vector, Vector]} */ ([
    add(scale(min, 1.25), max, -0.25),
    add(scale(max, 1.25), min, -0.25),
  ]);
}

/**
 * Draws a mesh so that it also shows, fainter, through what is in front of it.
 * @param {Renderer} renderer
 * @param {Mesh} mesh
 * @param {string} hue
 * @param {number} opacity
 */
function glow(renderer, mesh, hue, opacity, shift = ZERO) {
  renderer.faces(mesh, colour(hue, 0.6 * opacity), "hidden", { shift });
  renderer.faces(mesh, colour(hue, opacity), "visible", { shift });
  renderer.edges(mesh, colour(hue, 0.7), "hidden", { shift });
  renderer.edges(mesh, colour(hue), "visible", { width: 1.7, shift });
}

/**
 * A part as it is drawn. In the middle of a drag that may be the part as it was, with a patch.
 * @param {Part} part
 * @returns {[Part, Placed][]}
 */
function piecesOf(part) {
  const patch = store.view === "result" && store.frame?.patches?.find(({ name }) => name === part.name);
  if (!patch) return [[part, {}]];
  return [part, patch].map((piece) => [piece, { patch: { boxes: patch.boxes, inside: piece === patch } }]);
}

/** @type {(part: string) => Vector | undefined} */
function ownHue(part) {
  const code = store.colours.get(part);
  return code
    ? /** @type {Vector} */ ([1, 3, 5].map((at) => parseInt(code.slice(at, at + 2), 16) / 255))
    : undefined;
}

/** @param {Renderer} renderer */
function paintSolids(renderer) {
  const { hovered, selected, seesThrough, tool } = store;
  const isMoved = isOverlaid() && store.frame?.ghosts.some((g) => g.changed && g.feature === selected);
  const picked = new Set(
    tool?.picked?.filter(({ kind }) => kind === "face").map(({ feature, face }) => `${feature}.${face}`),
  );
  for (const part of shownParts()) {
    const [pieces, own] = [piecesOf(part), ownHue(part.name)];
    const place = solids()?.parts.indexOf(part) ?? 0;
    for (const [{ mesh, features, faces }, placed] of pieces) {
      if (seesThrough)
        renderer.faces(mesh, [...(own ?? HUES.glass), 0.09], "visible", { cuts: 0.22, ...placed });
      else renderer.faces(mesh, [...(own ?? HUES.glass), 1], "solid", { tint: own ? 0.85 : 0, ...placed });
      for (const [face, feature] of features.entries()) {
        const isHovered = feature === hovered.feature && (hovered.face ?? faces[face]) === faces[face];
        const isPicked = picked.size > 0 && picked.has(`${feature}.${faces[face]}`);
        const tint =
          (feature === selected && !isMoved ? 0.3 : 0) + (isHovered ? 0.18 : 0) + (isPicked ? 0.45 : 0);
        if (tint === 0) continue;
        const hue = isPicked ? "allowed" : "selected";
        if (seesThrough) renderer.faces(mesh, colour(hue, tint), "visible", { face, ...placed });
        else renderer.faces(mesh, colour(hue), "solid", { tint, face, ...placed });
      }
    }
    if (!seesThrough)
      renderer.cap(
        pieces.map(([{ mesh }, placed]) => [mesh, placed]),
        [...(own ? scale(own, 0.8) : CAPS[place % CAPS.length]), 1],
        place % 2 ? -1 : 1,
      );
  }
  for (const [{ mesh }, placed] of shownParts().flatMap(piecesOf)) {
    renderer.edges(mesh, seesThrough ? colour("glass", 0.6) : colour("edge"), "visible", placed);
  }
}

/**
 * @param {Renderer} renderer
 * @param {Ghost} ghost
 */
function paintGhost(renderer, { mesh, feature, changed, removed }) {
  const isSelected = feature === store.selected;
  if (!isOverlaid() && !isSelected) return;
  const hue = removed ? "removed" : isSelected ? "selected" : "follower";
  // Followers are often many, and one inside another.
  const opacity = hue === "follower" ? 0.11 : 0.26;
  glow(renderer, mesh, hue, changed && isOverlaid() ? opacity : 0.07);
}

/** @param {Renderer} renderer */
function paintFindings(renderer) {
  const { frame, hovered } = store;
  const changed = new Set(changedFeatures(frame?.ghosts ?? []));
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
      if (cell.material !== material || store.hiddenParts.includes(cell.part)) continue;
      const { mesh } = cell;
      const isOwned =
        store.hovered.feature !== undefined && cell.owners.some(({ name }) => name === store.hovered.feature);
      const stress = (index === store.cell ? 0.5 : 0) + (index === store.hovered.cell || isOwned ? 0.25 : 0);
      const shift = shiftOf(cell);
      if (material && !store.seesThrough) {
        renderer.faces(mesh, colour("allowed"), "solid", { tint: stress, shift });
        renderer.cap([[mesh, { shift }]], [...CAPS[0], 1]);
        renderer.edges(mesh, colour("edge"), "visible", { shift });
      } else {
        const hue = stress > 0 ? "allowed" : material ? "glass" : "empty";
        renderer.faces(mesh, colour(hue, 0.25 + 0.4 * stress), "visible", { shift });
        renderer.edges(mesh, colour(hue), "visible", { shift });
        renderer.edges(mesh, colour(hue, 0.25), "hidden", { shift });
      }
    }
  }
  // These show through all others, since they may lie inside one.
  for (const [index, cell] of cells.entries()) {
    const isError = cell.findings.some((place) => store.frame?.findings[place].error);
    const hue = index === store.cell ? "selected" : isError ? "error" : "allowed";
    if (index === store.cell || cell.findings.length > 0) glow(renderer, cell.mesh, hue, 0.62, shiftOf(cell));
  }
}

/** @param {Renderer} renderer */
export function paint(renderer) {
  const [model, { frame }] = [solids(), store];
  if (!model || !frame) return;
  renderer.cut = cut();
  renderer.draw(model.bounds, () => {
    renderer.ground(model.bounds, colour("grid", 0.16));
    if (store.view === "cells" && frame.cells) return paintCells(renderer, frame.cells);
    paintSolids(renderer);
    /** @param {Ghost} ghost */
    const rank = (ghost) => Number(ghost.feature === store.selected);
    const hidden = new Set(
      store.state?.features.filter(({ part }) => store.hiddenParts.includes(part)).map(({ name }) => name),
    );
    const ghosts = frame.ghosts.filter(({ feature }) => !hidden.has(feature));
    for (const ghost of ghosts.sort((a, b) => rank(a) - rank(b))) paintGhost(renderer, ghost);
    paintFindings(renderer);
  });
}
