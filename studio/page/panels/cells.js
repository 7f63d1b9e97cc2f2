// The list of cells, with their owners and natures.

/** @import { Cell } from "../protocol.js" */

import { byId, cubic, element, icon, refill, spaced } from "../dom.js";
import { listen, look, store } from "../store.js";

/**
 * The owners in order of precedence. The last one decides whether the cell is material.
 * @param {Cell} cell
 */
export function owners(cell) {
  return cell.owners.map(({ name, nature }) =>
    element("span", { class: `owner ${nature}` }, icon(nature), name),
  );
}

/** @param {Cell} cell */
export function summary(cell) {
  return `${cell.material ? "material" : "empty"}, ${cubic(cell.volume)}`;
}

/**
 * @param {Cell} cell
 * @param {number} index
 */
function row(cell, index) {
  const attributes = {
    class: `cell ${cell.material ? "material" : "empty"}${cell.findings.length > 0 ? " faulty" : ""}`,
    onclick: () => look({ cell: store.cell === index ? null : index }),
    onpointerenter: () => look({ hovered: { cell: index } }),
    onpointerleave: () => look({ hovered: {} }),
  };
  const list = element("span", { class: "owners" }, ...owners(cell));
  const kinds = new Set(cell.findings.map((place) => spaced(store.frame?.findings[place].kind ?? "")));
  const faults =
    kinds.size > 0 && element("span", { class: "faults" }, icon("warning"), [...kinds].join(", "));
  return element("button", attributes, list, element("span", { class: "aside" }, summary(cell)), faults);
}

listen("frame", () => {
  const cells = store.frame?.cells ?? [];
  refill(byId("cells"), cells.map(row));
  byId("cell-count").textContent = String(cells.length);
});

listen("look", () => {
  for (const [index, made] of [...byId("cells").children].entries()) {
    const wasChosen = made.getAttribute("aria-pressed") === "true";
    made.setAttribute("aria-pressed", String(index === store.cell));
    if (index === store.cell && !wasChosen) made.scrollIntoView({ block: "nearest" });
  }
});
