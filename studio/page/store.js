// All that the page knows, and who wants to hear when it changes.

/** @import { Frame, Handle, Solids, State, Track } from "./protocol.js" */
/** @import { Tool } from "./tools/tool.js" */
/** @import { Hit } from "./view/picking.js" */

export const store = {
  state: /** @type {State | null} */ (null),
  frame: /** @type {Frame | null} */ (null),
  original: /** @type {Solids | null} */ (null),
  /** The changed model, as it was before any drag that is under way. */
  result: /** @type {Solids | null} */ (null),
  /** How fine the meshes are, in steps of four times. */
  detail: 0,
  view: /** @type {"overlay" | "result" | "cells"} */ ("overlay"),
  selected: /** @type {string | null} */ (null),
  /** What the pointer is over, in the viewport or in a list. */
  hovered:
    /** @type {{feature?: string, face?: string, handle?: string, cell?: number, finding?: number}} */ ({}),
  /** The key of the handle whose track shows. */
  active: /** @type {string | null} */ (null),
  /** The handle being dragged, as it was when the drag began. */
  held: /** @type {Handle | null} */ (null),
  dragging: false,
  tracks: /** @type {{key: string, revision?: number, tracks: Track[]} | null} */ (null),
  /** The class that the next click on a face adds, and the entry whose sizes it takes. */
  placing: /** @type {{class: string, like?: string} | null} */ (null),
  /** What the next click goes to, in place of selecting. */
  tool: /** @type {Tool | null} */ (null),
  /** What that click would pick. */
  aimed: /** @type {Hit | undefined} */ (undefined),
  section: /** @type {{axis: number, at: number} | null} */ (null),
  seesThrough: false,
  hiddenParts: /** @type {string[]} */ ([]),
  /** By part, as `#rrggbb`. */
  colours: /** @type {Map<string, string>} */ (new Map()),
  cell: /** @type {number | null} */ (null),
  spread: 1,
  lengthStep: 1,
  angleStep: 5,
  /** The commands that are waiting for an answer. */
  waiting: /** @type {string[]} */ ([]),
  connected: true,
};

/**
 * `state` is an answer's whole state, `frame` a step of a drag, and `look` anything that only the page knows.
 * Each implies the ones after it.
 * @typedef {"state" | "frame" | "look"} Topic
 */

/** @type {Topic[]} */
const TOPICS = ["state", "frame", "look"];
/** @type {[Topic, () => void][]} */
const listeners = [];

/**
 * @param {Topic} topic
 * @param {() => void} listener
 */
export function listen(topic, listener) {
  listeners.push([topic, listener]);
}

/** @param {Topic} topic */
export function announce(topic) {
  for (const [wanted, listener] of listeners) {
    if (TOPICS.indexOf(wanted) >= TOPICS.indexOf(topic)) listener();
  }
}

/** @param {Partial<typeof store>} changes */
export function look(changes) {
  Object.assign(store, changes);
  announce("look");
}
