// Draws an outline on a flat face, corner by corner, and makes a prism of it.

/** @import { Plane, Vector } from "../protocol.js" */
/** @import { Hit } from "../view/picking.js" */
/** @import { Tool } from "./tool.js" */

import { send } from "../actions.js";
import { byId, element, shape, shown, toast } from "../dom.js";
import { look, store } from "../store.js";
import { camera, project, sight } from "../view/camera.js";
import { dimension, joined } from "../view/dimensions.js";
import { add, cross, dot, subtract } from "../view/vector.js";
import { endTool, pickOf, showControls, startTool } from "./tool.js";

/** @typedef {[number, number]} Corner In the plane. */

/** Within so many pixels, a corner lines up with an earlier one. */
const PULL = 7;
/** The sine of the least angle at which a plane can be drawn on. */
const GRAZING = 0.05;
/** A corner of the model that is this near to the plane, in millimetres, lies in it. Its mesh is no finer. */
const IN_PLANE = 1e-3;

/** @param {Plane} plane */
function draw({ face, origin, x, y }) {
  const normal = cross(x, y);
  /** @type {Corner[]} */
  const corners = [];
  /** @type {Corner | undefined} */
  let next;
  let removes = true;

  /** @type {(corner: Corner) => Vector} */
  const inWorld = ([u, v]) => add(add(origin, x, u), y, v);
  /** @type {(point: Vector) => Corner} */
  const inPlane = (point) => [dot(subtract(point, origin), x), dot(subtract(point, origin), y)];

  /** @type {(hit: Hit | undefined, pixel: [number, number]) => Corner | undefined} */
  const snapped = (hit, pixel) => {
    if (hit?.kind === "point" && Math.abs(dot(subtract(hit.point, origin), normal)) < IN_PLANE) {
      return /** @type {Corner} */ (inPlane(hit.point).map((value) => Number(shown(value))));
    }
    const { origin: eye, direction } = sight(pixel);
    if (Math.abs(dot(direction, normal)) < GRAZING) return undefined;
    const free = inPlane(add(eye, direction, dot(subtract(origin, eye), normal) / dot(direction, normal)));
    const lined = free.map((value, axis) => {
      const earlier = [corners[0], corners.at(-1), ...corners].find(
        (other) => other && Math.abs(other[axis] - value) * camera.zoom < PULL,
      );
      return earlier?.[axis] ?? Number(shown(Math.round(value / store.lengthStep) * store.lengthStep));
    });
    return /** @type {Corner} */ (lined);
  };

  const [lengthField, angleField] = ["length", "angle"].map((name) =>
    element("input", { id: `sketch-${name}`, autocomplete: "off", "data-focus": name }),
  );
  /** A side of the typed length, at the typed angle or else towards the pointer. */
  const addTyped = () => {
    const [last, length] = [corners.at(-1), Number(lengthField.value)];
    if (!last) return toast("click the first corner", "error");
    const towards = next ? Math.atan2(next[1] - last[1], next[0] - last[0]) : 0;
    const angle = angleField.value.trim() === "" ? towards : (Number(angleField.value) * Math.PI) / 180;
    if (!(length > 0 && Number.isFinite(length + angle)))
      return toast("a side needs a length above zero, and its angle is a number", "error");
    corners.push([last[0] + length * Math.cos(angle), last[1] + length * Math.sin(angle)]);
    lengthField.value = angleField.value = "";
    look({});
  };
  for (const field of [lengthField, angleField]) {
    field.addEventListener("keydown", ({ key }) => {
      if (key === "Enter") addTyped();
      if (key === "Enter" || key === "Escape") setTimeout(() => field.blur());
    });
  }

  /** @type {(label: string, wanted: boolean) => Node} */
  const nature = (label, wanted) => {
    const onclick = () => {
      removes = wanted;
      showControls();
    };
    return element("button", { "aria-pressed": String(removes === wanted), onclick }, label);
  };

  /** @type {Tool} */
  const tool = {
    name: "sketch",
    kinds: ["point"],
    controls: () => [
      element("div", { class: "choices" }, nature("Cut", true), nature("Raise", false)),
      element("label", {}, "Length", lengthField),
      element("label", {}, "Angle", angleField),
    ],
    aim(hit, pixel) {
      next = snapped(hit, pixel);
    },
    click(hit, pixel) {
      const corner = snapped(hit, pixel);
      if (!corner) return toast("the face is seen edge on; turn the view", "error");
      if (corners.length > 2 && String(corner) === String(corners[0])) return endTool(true);
      if (String(corner) !== String(corners.at(-1))) corners.push(corner);
      look({});
    },
    key(key) {
      if (key === "Backspace") corners.pop();
      else if (/^[\d.]$/.test(key) && corners.length > 0) lengthField.focus();
      else return false;
      look({});
      return true;
    },
    drawing() {
      const [all, last] = [[...corners, ...(next ? [next] : [])].map(inWorld), corners.at(-1)];
      const side = last && next && Math.hypot(next[0] - last[0], next[1] - last[1]);
      return [
        shape("polygon", { class: "outline", points: joined(all.map(project)) }),
        ...all.map(project).map(([cx, cy]) => shape("circle", { class: "picked", cx, cy, r: 3.5 })),
        last && next && side ? dimension([inWorld(last), inWorld(next)], side, "measured") : null,
      ];
    },
    async finish() {
      if (corners.length === 0) return;
      // An outline that is refused stays, to be mended.
      const isMade = await send({ command: "sketch", face, removes, corners: corners.map(inWorld) });
      if (!isMade && !store.tool && !store.placing) startTool(tool);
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
