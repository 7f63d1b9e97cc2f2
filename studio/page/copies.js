// The copies of a pattern come as one mesh and a motion for each. Here they become one mesh of them all.

/** @import { Ghost, Mesh } from "./protocol.js" */

const UNTURNED = new Float32Array([1, 0, 0, 0, 1, 0, 0, 0, 1]);

/**
 * @param {Mesh} mesh
 * @param {Float32Array} shifts Three numbers for each copy.
 * @param {Float32Array} turns The three axes of each copy, or nothing if none is turned.
 * @returns {Mesh} The mesh itself, and then each copy.
 */
export function withCopies(mesh, shifts, turns) {
  const count = 1 + shifts.length / 3;

  /** @type {(numbers: Float32Array, stride: number) => Float32Array} A normal follows the point if there is room. */
  const moved = (numbers, stride) => {
    const all = new Float32Array(count * numbers.length);
    all.set(numbers);
    for (let copy = 0; copy + 1 < count; copy += 1) {
      const start = (copy + 1) * numbers.length;
      const turn = turns.length > 0 ? turns.subarray(9 * copy) : UNTURNED;
      for (let point = 0; point < numbers.length; point += stride) {
        for (let at = point; at + 3 <= point + stride; at += 3) {
          for (let axis = 0; axis < 3; axis += 1) {
            const turned =
              numbers[at] * turn[axis] + numbers[at + 1] * turn[3 + axis] + numbers[at + 2] * turn[6 + axis];
            all[start + at + axis] = at === point ? turned + shifts[3 * copy + axis] : turned;
          }
        }
      }
    }
    return all;
  };

  /** @type {(indices: ArrayLike<number>, step: number) => Uint32Array} */
  const counted = (indices, step) => {
    const all = new Uint32Array(count * indices.length);
    for (let copy = 0, at = 0; copy < count; copy += 1) {
      for (let k = 0; k < indices.length; k += 1, at += 1) all[at] = indices[k] + copy * step;
    }
    return all;
  };

  return {
    origin: mesh.origin,
    vertices: moved(mesh.vertices, 7),
    lines: moved(mesh.lines, 3),
    triangles: counted(mesh.triangles, mesh.vertices.length / 7),
    edges: counted(mesh.edges, mesh.lines.length / 6),
    ends: Array.from(counted(mesh.ends, mesh.triangles.length / 3)),
  };
}

/** @param {Ghost[]} ghosts The names of all the features that differ from the last Apply. */
export function changedFeatures(ghosts) {
  return ghosts.filter(({ changed }) => changed).flatMap(({ feature, copies }) => [feature, ...copies]);
}
