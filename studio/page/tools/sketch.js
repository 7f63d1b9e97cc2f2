// Draws an outline on a flat face, and makes a prism of it.

/** @import { Plane, Vector } from "../protocol.js" */
/** @import { Hit } from "../view/picking.js" */
/** @import { Corner, Point } from "./outlines.js" */
/** @import { Tool } from "./tool.js" */

import { send } from "../actions.js";
import { byId, element, shape, shown, toast } from "../dom.js";
import { look, store } from "../store.js";
import { camera, project, sight } from "../view/camera.js";
import { dimension, joined } from "../view/dimensions.js";
import { edgePaths } from "../view/picking.js";
import { add, cross, dot, subtract } from "../view/vector.js";
import { apart, arcPoints, centreOf, flattened, rectangle } from "./outlines.js";
import { endTool, pickOf, showControls, startTool } from "./tool.js";

/** Within so many pixels, a corner lines up with an earlier one. */
const PULL = 7;
/** The sine of the least angle at which a plane can be drawn on. */
const GRAZING = 0.05;
/** A point of the model that is this near to the plane, in millimetres, lies in it. Its mesh is no finer. */
const IN_PLANE = 1e-3;

/** What can be typed for the second point and later ones. The first has an x and a y. */
const FIELDS = {
  line: ["Length", "Angle"],
  arc: ["Length", "Angle"],
  rectangle: ["Along x", "Along y"],
  circle: ["Diameter"],
};

/** @type {(point: number[]) => Point} */
const rounded = ([u, v]) => [Number(shown(u)), Number(shown(v))];

/**
 * Turns the pointer into points of a plane.
 * @param {Plane} plane
 */
function snapper({ origin, x, y }) {
  const normal = cross(x, y);
  /** @type {(point: Vector) => Point} */
  const inPlane = (point) => [dot(subtract(point, origin), x), dot(subtract(point, origin), y)];
  /** @param {Vector} point */
  const liesIn = (point) => Math.abs(dot(subtract(point, origin), normal)) < IN_PLANE;
  const centres = edgePaths().flatMap((path) => {
    if (path.length < 4 || !path.every(liesIn)) return [];
    const points = path.map(inPlane);
    const [a, b, c] = [0, 1, 2].map((third) => points[Math.floor((third * points.length) / 3)]);
    const centre = centreOf(a, b, c);
    return centre && points.every((own) => Math.abs(apart(own, centre) - apart(a, centre)) < IN_PLANE)
      ? [centre]
      : [];
  });

  /** @type {(hit: Hit | undefined, pixel: [number, number], earlier: Point[]) => Point | undefined} */
  return (hit, pixel, earlier) => {
    if (hit?.kind === "point" && liesIn(hit.point)) return rounded(inPlane(hit.point));
    const { origin: eye, direction } = sight(pixel);
    if (Math.abs(dot(direction, normal)) < GRAZING) return undefined;
    const free = inPlane(add(eye, direction, dot(subtract(origin, eye), normal) / dot(direction, normal)));
    const centre = centres.find((own) => apart(own, free) * camera.zoom < PULL);
    if (centre) return rounded(centre);
    const stepped = rounded(free.map((value) => Math.round(value / store.lengthStep) * store.lengthStep));
    const [u, v] = free.map((value, axis) => {
      const others = [...earlier.slice(0, 1), ...earlier.toReversed()];
      return (others.find((other) => Math.abs(other[axis] - value) * camera.zoom < PULL) ?? stepped)[axis];
    });
    return [u, v];
  };
}

/**
 * The point that typed numbers mean. An empty field is NaN, and leaves its choice to the pointer.
 * @param {keyof typeof FIELDS} mode
 * @param {number[]} numbers
 * @param {Point | undefined} last
 * @param {Point} next
 * @returns {Point}
 */
function typedPoint(mode, [first, second], last, next) {
  /** @type {(typed: number, pointed: number) => number} */
  const or = (typed, pointed) => (Number.isNaN(typed) ? pointed : typed);
  if (!last) return [or(first, next[0]), or(second, next[1])];
  const [du, dv] = [next[0] - last[0], next[1] - last[1]];
  if (mode === "circle") return [last[0] + first / 2, last[1]];
  if (mode === "rectangle")
    return [last[0] + or(first * (du < 0 ? -1 : 1), du), last[1] + or(second * (dv < 0 ? -1 : 1), dv)];
  const [length, angle] = [or(first, Math.hypot(du, dv)), or((second * Math.PI) / 180, Math.atan2(dv, du))];
  return [last[0] + length * Math.cos(angle), last[1] + length * Math.sin(angle)];
}

/** @param {Plane} plane */
function draw(plane) {
  const [{ face, origin, x, y }, snap] = [plane, snapper(plane)];
  /** @type {Corner[]} */
  let corners = [];
  /** @type {Point | undefined} */
  let next;
  /** @type {keyof typeof FIELDS} */
  let mode = "line";
  let removes = true;

  /** @type {(point: Point) => Vector} */
  const inWorld = ([u, v]) => add(add(origin, x, u), y, v);
  const points = () => corners.map(({ at }) => at);
  const takesTwo = () => mode === "rectangle" || mode === "circle";
  const show = () => {
    showControls();
    look({});
  };

  /** @param {Point} point */
  const take = (point) => {
    const last = corners.at(-1);
    if (last && apart(point, last.through ?? last.at) < IN_PLANE) return;
    if (last && mode === "arc" && !last.through) {
      last.through = point;
      return show();
    }
    if (mode === "arc" && last) mode = "line";
    if (corners.length > 1 && !takesTwo() && apart(point, corners[0].at) < IN_PLANE) return endTool(true);
    corners.push({ at: point });
    return takesTwo() && last ? endTool(true) : show();
  };

  const fields = [0, 1].map((place) =>
    element("input", { autocomplete: "off", "data-focus": `sketch ${place}` }),
  );
  const takeTyped = () => {
    const texts = fields.map(({ value }) => value.trim());
    if (texts.every((text) => text === "")) return;
    if (!texts.every((text) => Number.isFinite(Number(text))))
      return toast("type plain numbers here", "error");
    const last = corners.at(-1)?.at;
    const point = typedPoint(
      mode,
      texts.map((text) => (text ? Number(text) : NaN)),
      last,
      next ?? last ?? [0, 0],
    );
    for (const field of fields) field.value = "";
    take(point);
  };
  for (const field of fields) {
    field.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== "Escape") return;
      event.stopPropagation();
      field.blur();
      if (event.key === "Enter") takeTyped();
    });
  }

  /** @type {(label: string, isChosen: boolean, choose: () => unknown) => Node} */
  const choice = (label, isChosen, choose) => {
    const onclick = () => {
      choose();
      show();
    };
    return element("button", { "aria-pressed": String(isChosen), "data-sketch": label, onclick }, label);
  };
  /** @param {keyof typeof FIELDS} own */
  const modeChoice = (own) =>
    choice(own, mode === own, () => {
      const tookTwo = takesTwo();
      mode = own;
      if (tookTwo || takesTwo()) corners = corners.slice(0, 1).map(({ at }) => ({ at }));
    });

  /** @type {Tool} */
  const tool = {
    name: "sketch",
    kinds: ["point"],
    controls: () => [
      element(
        "div",
        { class: "choices" },
        .../** @type {(typeof mode)[]} */ (Object.keys(FIELDS)).map(modeChoice),
      ),
      element(
        "div",
        { class: "choices" },
        choice("cut", removes, () => (removes = true)),
        choice("raise", !removes, () => (removes = false)),
      ),
      ...(corners.length > 0 ? FIELDS[mode] : ["x", "y"]).map((label, k) =>
        element("label", {}, label, fields[k]),
      ),
      mode === "arc" &&
        corners.length > 0 &&
        element("small", {}, corners.at(-1)?.through ? "Click its end" : "Click a point on the arc"),
    ],
    aim(hit, pixel) {
      next = snap(hit, pixel, takesTwo() ? [] : points());
    },
    click(hit, pixel) {
      const point = snap(hit, pixel, takesTwo() ? [] : points());
      return point ? take(point) : toast("the face is seen edge on; turn the view", "error");
    },
    key(key) {
      const last = corners.at(-1);
      if (/^[-\d.]$/.test(key)) {
        fields[0].focus();
        return true;
      }
      if (key !== "Backspace") return false;
      if (last?.through) delete last.through;
      else corners.pop();
      show();
      return true;
    },
    drawing() {
      const last = corners.at(-1)?.at;
      let line = flattened([...corners, ...(next ? [{ at: next }] : [])]);
      /** @type {[Point, Point][]} */
      let spans = last && next ? [[last, next]] : [];
      if (last && next && mode === "circle") {
        line = arcPoints(last, next, 2 * Math.PI);
        spans = [[[2 * last[0] - next[0], 2 * last[1] - next[1]], next]];
      } else if (last && next && mode === "rectangle") {
        line = flattened(rectangle(last, next));
        spans = [0, 1].map((side) => [line[side], line[side + 1]]);
      }
      const [cx, cy] = project(inWorld(next ?? [0, 0]));
      return [
        shape("polygon", { class: "outline", points: joined(line.map(inWorld).map(project)) }),
        ...[...points(), ...(next ? [next] : [])]
          .map((point) => project(inWorld(point)))
          .map(([cx, cy]) => shape("circle", { class: "picked", cx, cy, r: 3.5 })),
        ...spans.map(
          ([a, b]) => apart(a, b) > 0 && dimension([inWorld(a), inWorld(b)], apart(a, b), "measured"),
        ),
        next && !last && shape("text", { x: cx + 10, y: cy - 10 }, next.map(shown).join(", ")),
      ];
    },
    async finish() {
      const [first, second] = points();
      if (!second) return;
      const outline =
        mode === "circle"
          ? { centre: inWorld(first), radius: apart(first, second) }
          : (mode === "rectangle" ? rectangle(first, second) : corners).map(({ at, through }) => ({
              at: inWorld(at),
              through: through && inWorld(through),
            }));
      if ((await send({ command: "sketch", face, removes, outline })) || store.tool || store.placing) return;
      // An outline that is refused stays, to be mended.
      if (takesTwo()) corners.pop();
      startTool(tool);
    },
  };
  startTool(tool);
}

export function startSketching() {
  startTool({
    name: "sketch",
    kinds: ["face"],
    controls: () => [element("span", {}, "Click the flat face to draw on")],
    async click(hit) {
      const plane = hit && (await send({ command: "plane", face: pickOf(hit).face }))?.plane;
      if (plane) draw(plane);
    },
  });
}

byId("tool-sketch").addEventListener("click", startSketching);
