// The feature list.

/** @import { Feature } from "../protocol.js" */

import { select } from "../actions.js";
import { changedFeatures } from "../copies.js";
import { byId, element, icon, refill, spaced } from "../dom.js";
import { listen, look, store } from "../store.js";

/** @type {Map<string, HTMLElement>} */
const rows = new Map();

/** @param {string | null} name A copy's name is its original's with a count in brackets. */
function originalOf(name) {
  return (name ?? "").replace(/\[\d+\]/g, "");
}

/**
 * @param {Feature} feature
 * @param {number} count How many there are of it, with its copies.
 */
function row({ name, part, nature, class: className }, count) {
  const attributes = {
    class: `row ${nature}${name === originalOf(name) ? "" : " copy"}`,
    title: `${name}: ${spaced(className)}`,
    "data-feature": name,
    "data-focus": name,
    "aria-pressed": String(name === store.selected),
    onclick: () => (store.tool?.takeFeature ?? select)(name),
    onpointerenter: () => store.dragging || look({ hovered: { feature: name } }),
    onpointerleave: () => look({ hovered: {} }),
  };
  const own = element("span", { class: "name" }, part && name !== part ? name.slice(part.length + 1) : name);
  const made = element(
    "button",
    attributes,
    icon(nature),
    own,
    count > 1 && element("span", { class: "tag" }, `×${count}`),
    element("span", { class: "aside" }, spaced(className)),
  );
  rows.set(name, made);
  return made;
}

/** @type {string | null} */
let scrolledTo = null;

listen("state", () => {
  const all = store.state?.features ?? [];
  /** @type {Map<string, number>} */
  const counts = new Map(all.map(({ name }) => [name, 0]));
  for (const { name } of all) counts.set(originalOf(name), (counts.get(originalOf(name)) ?? 0) + 1);
  // Copies would bury the rest, so they show only while their entry is selected.
  const entry = store.state?.selection?.entry;
  const features = all.filter((feature) => counts.get(feature.name) !== 0 || feature.entry === entry);
  rows.clear();
  const contents = features.flatMap((feature, index) => {
    const startsPart = feature.part !== "" && feature.part !== features[index - 1]?.part;
    return [startsPart && element("h3", {}, feature.part), row(feature, counts.get(feature.name) ?? 1)];
  });
  refill(byId("features"), contents);
  byId("feature-count").textContent = String(all.length);
  if (store.selected !== scrolledTo) rows.get(store.selected ?? "")?.scrollIntoView({ block: "nearest" });
  scrolledTo = store.selected;
});

listen("frame", () => {
  /** @param {(string | null)[]} names */
  const rowsOf = (names = []) =>
    new Set(names.map((name) => rows.get(name ?? "") ?? rows.get(originalOf(name))));
  const changed = rowsOf(changedFeatures(store.frame?.ghosts ?? []));
  const faulty = rowsOf(store.frame?.findings.filter((found) => found.error).map((found) => found.feature));
  for (const made of rows.values()) {
    made.classList.toggle("changed", changed.has(made));
    made.classList.toggle("faulty", faulty.has(made));
  }
});
