// The shapes of the server's answers. Only the type checker reads this file.

/** @typedef {[number, number, number]} Vector */
/** @typedef {[number, number]} Span Where an array starts among an answer's words, and how many it takes. */
/** @typedef {"add" | "remove"} Nature */

/**
 * @typedef {object} Mesh
 * @property {Vector} origin What its points are measured from.
 * @property {Float32Array} vertices Seven numbers each: point, normal and tone.
 * @property {Uint32Array} triangles
 * @property {Float32Array} lines Two points each.
 * @property {number[]} ends The triangle at which each face ends.
 */

/** @typedef {{mesh: Mesh, features: string[], faces: string[]}} Part */
/** @typedef {{parts: Part[], bounds: [Vector, Vector], revision?: number}} Solids */
/** @typedef {{feature: string, nature: Nature, changed: boolean, removed: boolean, faces: string[], mesh: Mesh}} Ghost */
/** @typedef {{mesh: Mesh, owners: {name: string, nature: Nature}[], material: boolean, volume: number, shift: Vector}} Cell */
/**
 * @typedef {object} Finding
 * @property {string} kind
 * @property {boolean} error
 * @property {string} severity
 * @property {string} text
 * @property {string | null} feature
 * @property {string[]} advice
 * @property {Mesh} [mesh]
 * @property {number} main The place of the main finding of its cause.
 * @property {{text: string, kinds: string[], also: string[]}} [summary] Of the cause, on its main finding.
 */
/** @typedef {{name: string, value: number, direction: Vector, rate: number}} Drive */
/** @typedef {"linear" | "angular" | "planar" | "slider"} HandleKind */
/** @typedef {{key: string, name: string, kind: HandleKind, at: Vector, center: Vector, drives: Drive[]}} Handle */
/** @typedef {{from: number, to: number, status: string, path: Vector[]}} Stretch */
/** @typedef {{name: string, stretches: Stretch[]}} Track */

/**
 * What changes from one step of a drag to the next.
 * @typedef {object} Frame
 * @property {boolean} valid
 * @property {Finding[]} findings
 * @property {Ghost[]} ghosts
 * @property {Handle[]} handles
 * @property {Record<string, number>} dragged
 * @property {number} volume
 * @property {string | null} [problem] Why the pointer's values give no model.
 * @property {number} [milliseconds]
 * @property {Solids} [result]
 * @property {Cell[]} [cells]
 */

/**
 * @typedef {object} NumberRow
 * @property {string} number The name of what a typed number or a drag changes.
 * @property {string} label
 * @property {number} value
 * @property {string} unit
 * @property {string | null} expression
 * @property {string} [entry]
 * @property {string} [key]
 * @property {string | null} [via] The parameter that the number is.
 * @property {string | null} [variant]
 * @property {string | null} [locked]
 * @property {boolean} [typedOnly]
 */

/** @typedef {{name: string, entry: string, class: string, nature: Nature, part: string}} Feature */
/** @typedef {{key?: string, text: string, name: string | null, strength: string | null, holds: boolean}} Constraint */
/** @typedef {{name: string, description: string, nature: Nature | null}} FeatureClass */

/**
 * @typedef {object} Selected
 * @property {string} name
 * @property {string} entry
 * @property {string} class
 * @property {string} description
 * @property {number} line
 * @property {NumberRow[]} numbers
 * @property {[string, string | null][]} attachments
 */

/**
 * @typedef {object} State
 * @property {number} revision
 * @property {string} file
 * @property {boolean} pending
 * @property {boolean} unsaved
 * @property {boolean} canUndo
 * @property {boolean} canRedo
 * @property {boolean} conflict
 * @property {string | null} broken
 * @property {string[]} kept
 * @property {string[]} warnings
 * @property {Feature[]} features
 * @property {NumberRow[]} parameters
 * @property {Constraint[]} constraints
 * @property {FeatureClass[]} classes
 * @property {Selected | null} selection
 */

/**
 * @typedef {object} Answer
 * @property {string | null} [error]
 * @property {string | null} [notice]
 * @property {State} [state]
 * @property {Frame} [frame]
 * @property {Solids} [original]
 * @property {Track[]} [tracks]
 * @property {{name: string, blob: Blob}} [download]
 */

/** @typedef {{command: string} & Record<string, unknown>} Command */

export {};
