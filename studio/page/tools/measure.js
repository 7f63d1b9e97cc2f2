// Measures one pick, or between two. With none it gives the mass.

/** @import { Measured, Size } from "../protocol.js" */
/** @import { Hit } from "../view/picking.js" */

import { send } from "../actions.js";
import { byId, element, shown } from "../dom.js";
import { listen, look, store } from "../store.js";
import { dimension } from "../view/dimensions.js";
import { pickOf, showControls, startTool } from "./tool.js";

/** In g/cm³, for a model that gives none. */
const DENSITIES = { steel: 7.85, aluminium: 2.7, brass: 8.5, PLA: 1.24, water: 1 };

let density = DENSITIES.steel;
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

function materials() {
  const options = Object.entries(DENSITIES).map(([name, value]) =>
    element("option", { value, selected: value === density }, name),
  );
  const menu = element("select", { id: "material", "aria-label": "Material" }, ...options);
  menu.addEventListener("change", () => {
    density = Number(menu.value);
    showControls();
  });
  return menu;
}

function controls() {
  const { rows, unweighed } = measured;
  const mass = unweighed ? [{ label: "mass", value: (unweighed * density) / 1000, unit: "g" }] : [];
  const prompt = ["Click a face, an edge or a corner", "Click another", "Click to start again"][
    picked.length
  ];
  return [
    element("dl", {}, ...[...mass, ...rows].flatMap(row)),
    mass.length > 0 && materials(),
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
