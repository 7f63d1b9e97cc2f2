// The geometry of an outline that is being drawn, in its plane.

/** @typedef {[number, number]} Point */
/** @typedef {{at: Point, through?: Point}} Corner With a point of the side that leaves it, if that is an arc. */

/** Lines in the picture of a whole circle. */
const CHORDS = 72;

/** @type {(a: Point, b: Point) => number} */
export const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** @type {(a: Point, b: Point, c: Point) => Point | undefined} Of the circle through three points. */
export function centreOf(a, b, c) {
  const [[ux, uy], [vx, vy]] = [b, c].map(([x, y]) => [x - a[0], y - a[1]]);
  const [u, v, area] = [ux * ux + uy * uy, vx * vx + vy * vy, 2 * (ux * vy - uy * vx)];
  if (Math.abs(area) <= 1e-6 * (u + v)) return undefined;
  return [a[0] + (vy * u - uy * v) / area, a[1] + (ux * v - vx * u) / area];
}

/** @type {(centre: Point, from: Point, sweep: number) => Point[]} Counter-clockwise, in radians. */
export function arcPoints(centre, from, sweep) {
  const [radius, start] = [apart(centre, from), Math.atan2(from[1] - centre[1], from[0] - centre[0])];
  const count = Math.ceil((CHORDS * Math.abs(sweep)) / (2 * Math.PI)) || 1;
  return Array.from({ length: count + 1 }, (_, k) => {
    const angle = start + (sweep * k) / count;
    return [centre[0] + radius * Math.cos(angle), centre[1] + radius * Math.sin(angle)];
  });
}

/** @param {Corner[]} corners The closed outline as a polygon. */
export function flattened(corners) {
  return corners.flatMap(({ at, through }, place) => {
    const end = corners[(place + 1) % corners.length].at;
    const centre = through && centreOf(at, through, end);
    if (!through || !centre) return through ? [at, through] : [at];
    const [start, ...others] = [at, through, end].map(([x, y]) => Math.atan2(y - centre[1], x - centre[0]));
    const [middle, whole] = others.map((angle) => (angle - start + 4 * Math.PI) % (2 * Math.PI));
    return arcPoints(centre, at, middle < whole ? whole : whole - 2 * Math.PI);
  });
}

/** @type {(a: Point, b: Point) => Corner[]} From two opposite corners. */
export function rectangle(a, b) {
  return /** @type {Point[]} */ ([a, [b[0], a[1]], b, [a[0], b[1]]]).map((at) => ({ at }));
}
