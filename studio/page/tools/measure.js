// Measures one pick, or between two. With none it gives the mass.

/** @import { Measured, Size } from "../protocol.js" */
/** @import { Hit } from "../view/picking.js" */

import { send } from "../actions.js";
import { byId, element, shown, textField, toast } from "../dom.js";
import { listen, look, store } from "../store.js";
import { dimension } from "../view/dimensions.js";
import { pickOf, showControls, startTool } from "./tool.js";

/** In g/cm³. A model that gives none is taken for steel. */
const DENSITIES = { steel: 7.85, aluminium: 2.7, brass: 8.5, ABS: 1.05, PLA: 1.24, water: 1 };

/** @type {Measured} */
let measured = { rows: [] };
/** @type {Hit[]} */
const picked = [];
/** @type {number | undefined} */
let revision;

/** @param {Size} size */
function row({ label, value, unit }) {
  return [element("dt", {}, label), element("dd", { "data-size": label }, `${shown(value)} ${unit}`)];
}

/** @param {string} text */
function setDensity(text) {
  return Number(text) > 0
    ? send({ command: "density", density: Number(text) })
    : toast("a density is a number above zero", "error");
}

/** @param {number | null | undefined} density The model's own. */
function materials(density) {
  const own = density ? shown(density) : "";
  const options = Object.entries(DENSITIES).map(([name, value]) =>
    element("option", { value, selected: String(value) === own }, name),
  );
  const other = element("option", { hidden: true }, density ? "other" : "as if steel");
  const menu = element("select", { id: "material", "aria-label": "Material" }, other, ...options);
  menu.addEventListener("change", () => setDensity(menu.value));
  const field = textField(
    { id: "density", value: own, placeholder: DENSITIES.steel, "data-focus": "density" },
    setDensity,
  );
  return element("label", {}, menu, field, "g/cm³");
}

function controls() {
  const { rows, unweighed, density } = measured;
  const mass = unweighed ? [{ label: "mass", value: (unweighed * DENSITIES.steel) / 1000, unit: "g" }] : [];
  const prompt = ["Click a face, an edge or a corner", "Click another", "Click to start again"][
    picked.length
  ];
  return [
    element("dl", {}, ...[...mass, ...rows].flatMap(row)),
    Boolean(unweighed || density) && materials(density),
    element("small", {}, prompt),
  ];
}

async function measure() {
  revision = store.state?.revision;
  measured = (await send({ command: "measure", picks: picked.map(pickOf) }))?.measured ?? { rows: [] };
  showControls();
  look({});
}

export function startMeasuring() {
  [picked.length, measured] = [0, { rows: [] }];
  startTool({
    name: "measure",
    kinds: ["point", "edge", "face"],
    picked,
    controls,
    click(hit) {
      if (!hit || picked.length === 2) picked.length = 0;
      if (hit) picked.push(hit);
      return measure();
    },
    drawing: () => [measured.span && dimension(measured.span, measured.rows[0].value, "measured")],
  });
  measure();
}

listen("state", () => {
  if (store.tool?.name !== "measure" || store.state?.revision === revision) return;
  picked.length = 0;
  measure();
});

byId("tool-measure").addEventListener("click", startMeasuring);
