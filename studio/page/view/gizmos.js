// Handles, their tracks and the axes, as vector drawings over the picture.

/** @import { Handle, Track, Vector } from "../protocol.js" */

import { shape, spaced } from "../dom.js";
import { store } from "../store.js";
import { flatten, project } from "./camera.js";
import { joined } from "./dimensions.js";
import { cross, subtract, unit } from "./vector.js";

/** @typedef {[number, number]} Pixel */

/** Knobs keep this many pixels apart, so that each can be hit on a small feature. */
const CLEARANCE = 24;
const STEM = 30;

/**
 * The way that a direction points on the screen. Seen end on, it points down.
 * @param {Vector} direction
 * @returns {Pixel}
 */
function heading(direction) {
  const [x, y] = flatten(unit(direction));
  const size = Math.hypot(x, y);
  return size < 0.05 ? [0, 1] : [x / size, y / size];
}

/** @type {(way: Pixel) => string} */
const turned = ([x, y]) => `rotate(${(Math.atan2(y, x) * 180) / Math.PI})`;

/**
 * A slider's knob leaves its place as its value changes.
 * @param {Handle} handle
 * @param {number} value
 * @returns {Pixel}
 */
function onSlider(handle, value) {
  const { at, drives } = store.held?.key === handle.key ? store.held : handle;
  const [x, y] = project(at);
  return [x - STEM, y - (value - drives[0].value) / drives[0].rate];
}

/**
 * Where each handle's knob is. Those that lie on their anchors choose first.
 * @param {Handle[]} handles
 */
export function knobs(handles) {
  /** @type {Map<Handle, Pixel>} */
  const placed = new Map();
  const order = ["planar", "angular", "slider", "linear"];
  for (const handle of handles.toSorted((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind))) {
    const { kind, at, center, drives } = handle;
    const anchor = kind === "slider" ? onSlider(handle, drives[0].value) : project(at);
    const ways = { linear: drives[0].direction, angular: subtract(at, center) };
    const way = kind === "linear" || kind === "angular" ? heading(ways[kind]) : [-1, 0];
    for (let reach = kind === "linear" ? STEM : 0; !placed.has(handle); reach += 6) {
      const [x, y] = [anchor[0] + way[0] * reach, anchor[1] + way[1] * reach];
      const isCrowded = [...placed.values()].some(
        (other) => Math.hypot(other[0] - x, other[1] - y) < CLEARANCE,
      );
      if (!isCrowded || (store.dragging && store.held?.key === handle.key)) placed.set(handle, [x, y]);
    }
  }
  return placed;
}

/** @param {Handle} handle */
function glyph({ kind, at, center, drives }) {
  if (kind === "linear") {
    return [
      shape("path", {
        class: "body",
        d: "M11 0 -7 8 -3.5 0 -7 -8Z",
        transform: turned(heading(drives[0].direction)),
      }),
    ];
  }
  if (kind === "planar") {
    const [u, v] = drives.map(({ direction }) => heading(direction));
    const isEdgeOn = Math.abs(u[0] * v[1] - u[1] * v[0]) < 0.4;
    const transform = isEdgeOn ? null : `matrix(${[...u, ...v].join(" ")} 0 0)`;
    return [
      shape("rect", { class: "body", x: -9, y: -9, width: 18, height: 18, rx: 3, transform }),
      shape("path", { class: "mark", d: "M-5 0H5M0 -5V5", transform }),
    ];
  }
  if (kind === "angular") {
    const transform = turned(heading(cross(drives[0].direction, subtract(at, center))));
    return [
      shape("circle", { class: "body", r: 9.5 }),
      shape("path", { class: "mark", d: "M4.3 2A4.7 4.7 0 1 1 3.6 -3.1M4.4 -5.6V-2.4H1.2", transform }),
    ];
  }
  return [
    shape("rect", { class: "body", x: -7, y: -11, width: 14, height: 22, rx: 7 }),
    shape("path", { class: "mark", d: "M-3 -3 0 -6 3 -3M-3 3 0 6 3 3" }),
  ];
}

/**
 * @param {Handle} handle
 * @param {Pixel} knob
 */
function drawHandle(handle, knob) {
  const [cx, cy] = project(handle.at);
  const attributes = {
    class: `handle ${handle.kind}${handle.key === store.active ? " active" : ""}`,
    "data-handle": handle.key,
    "data-name": handle.name,
    "aria-label": spaced(handle.name),
  };
  const points = joined([[cx, cy], knob]);
  return shape(
    "g",
    attributes,
    shape("polyline", { class: "casing", points }),
    shape("polyline", { class: "stem", points }),
    shape("circle", { class: "anchor", cx, cy, r: 3 }),
    shape(
      "g",
      { transform: `translate(${joined([knob])})` },
      shape("circle", { class: "reach", r: 13 }),
      ...glyph(handle),
    ),
  );
}

/**
 * @param {Handle} handle
 * @param {Track} track
 */
function drawTrack(handle, { name, stretches: pieces }) {
  // The server also parts stretches that are invalid for different reasons.
  /** @type {Track["stretches"]} */
  const stretches = [];
  for (const piece of pieces) {
    const last = stretches.at(-1);
    if (last?.status === piece.status)
      Object.assign(last, { to: piece.to, path: [...last.path, ...piece.path] });
    else stretches.push({ ...piece });
  }
  const lines = stretches.map(({ from, to, status, path }) => {
    const points =
      handle.kind === "slider" ? [onSlider(handle, from), onSlider(handle, to)] : path.map(project);
    return { class: `stretch ${status}`, points: joined(points), "data-from": from, "data-to": to };
  });
  // Values that give no model are left out. A valid stretch may be one value, so those are drawn last.
  const drawn = lines.filter((_, index) => stretches[index].status !== "unsolvable");
  drawn.sort((a, b) => Number(a.class === "stretch valid") - Number(b.class === "stretch valid"));
  const casings = drawn.map(({ points }) => shape("polyline", { class: "casing", points }));
  return shape(
    "g",
    {
      class: store.tracks?.revision === store.state?.revision ? "track" : "track outdated",
      "data-track": name,
    },
    ...casings,
    ...drawn.map((line) => shape("polyline", line)),
  );
}

/** @param {Map<Handle, Pixel>} placed */
export function drawHandles(placed) {
  const active = [...placed.keys()].find(({ key }) => key === store.active);
  const tracks =
    active && store.tracks?.key === active.key ? store.tracks.tracks.map((t) => drawTrack(active, t)) : [];
  const visible = [...placed].filter(([handle]) => !store.dragging || !store.held || handle === active);
  return [...tracks, ...visible.map(([handle, knob]) => drawHandle(handle, knob))];
}

export function drawAxes() {
  return ["x", "y", "z"].map((name, index) => {
    const [x, y] = flatten([Number(index === 0), Number(index === 1), Number(index === 2)]);
    const label = shape("text", { x: 34 * x, y: 34 * y }, name.toUpperCase());
    return shape(
      "g",
      { class: name },
      shape("line", { x2: 24 * x, y2: 24 * y }),
      Math.hypot(x, y) > 0.1 && label,
    );
  });
}
