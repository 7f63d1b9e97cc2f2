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
 * @property {Uint32Array} edges The line at which each edge ends.
 * @property {number[]} ends The triangle at which each face ends.
 */

/** @typedef {{name: string, mesh: Mesh, features: string[], faces: string[]}} Part */
/** @typedef {Part & {boxes: [Vector, Vector][]}} Patch What a part is within some boxes, outside which it has not changed. */
/** @typedef {{parts: Part[], bounds: [Vector, Vector], revision?: number | null}} Solids */
/** @typedef {{feature: string, nature: Nature, changed: boolean, removed: boolean, faces: string[], copies: string[], mesh: Mesh}} Ghost Its mesh holds its copies too. */
/** @typedef {{mesh: Mesh, owners: {name: string, nature: Nature}[], material: boolean, volume: number, shift: Vector, part: string, findings: number[]}} Cell */
/**
 * @typedef {object} Finding
 * @property {string} kind
 * @property {boolean} error
 * @property {string} severity
 * @property {string} text
 * @property {string | null} feature
 * @property {string[]} advice
 * @property {Mesh} [mesh]
 * @property {{span: [Vector, Vector], thickness: number} | null} wall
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
 * @property {boolean} unchecked Whether it has only the places of the features. It then has no verdict, volume or result.
 * @property {boolean} [overlaid] Whether the result view must make do with ghosts until the drag ends.
 * @property {boolean} [valid]
 * @property {Finding[]} findings
 * @property {Ghost[]} ghosts
 * @property {Handle[]} handles
 * @property {Record<string, number>} dragged
 * @property {number} [volume]
 * @property {string | null} [problem] Why the pointer's values give no model.
 * @property {number} [milliseconds]
 * @property {Solids} [result]
 * @property {Patch[]} [patches]
 * @property {Cell[]} [cells]
 */

/**
 * @typedef {object} NumberRow
 * @property {string} number The name of what a typed number or a drag changes.
 * @property {string} label
 * @property {number | null} value
 * @property {string} unit
 * @property {string | null} expression
 * @property {string} [entry]
 * @property {string} [key]
 * @property {string | null} [via] The parameter that the number is.
 * @property {string | null} [variant]
 * @property {string | null} [locked]
 * @property {boolean} [typedOnly]
 * @property {string[]} [choices]
 * @property {[number, number] | null} [range] Of a variant.
 * @property {number | null} [written] What the file says, where an equation overrules that.
 */

/** @typedef {{name: string, entry: string, class: string, nature: Nature, part: string}} Feature */
/** @typedef {{key?: string | null, text: string, name: string | null, strength: string | null, holds: boolean}} Constraint */
/** @typedef {{name: string, description: string, nature: Nature | null}} FeatureClass */

/**
 * @typedef {object} Selected
 * @property {string} name
 * @property {string} entry
 * @property {string} class
 * @property {string} description
 * @property {number} line
 * @property {NumberRow[]} numbers
 * @property {number} features How many its entry makes.
 * @property {{key: string, label: string, text: string}[][] | null} outline The fields of each corner.
 * @property {string[]} patterns
 * @property {string | null} leader The repeated feature that it stands on.
 * @property {string[] | null} meets Where it can have any.
 * @property {Nature | null} nature Where it can be chosen.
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
 * @property {boolean} canRecognize
 * @property {boolean} canImport
 * @property {string} ticket
 * @property {boolean} recovered Whether an earlier run left unsaved edits.
 * @property {boolean} outdated Whether the file has changed since then.
 * @property {string | null} unprotected Why no copy of the unsaved edits could be kept.
 * @property {{text: string, wall: number | null, shown: boolean}[]} repairs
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
 * @property {boolean} [cancelled]
 * @property {Measured} [measured]
 * @property {Plane} [plane]
 * @property {{name: string, blob: Blob}} [download]
 */

/** @typedef {{label: string, value: number, unit: string}} Size */
/** @typedef {{rows: Size[], span?: [Vector, Vector], unweighed?: number | null, density?: number | null}} Measured With the volume, if it has no density. */
/** @typedef {{face: string, origin: Vector, x: Vector, y: Vector}} Plane */

/** @typedef {{command: string} & Record<string, unknown>} Command */

export {};
