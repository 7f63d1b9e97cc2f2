// The dialog from which a class is chosen to add.

/** @import { FeatureClass } from "../protocol.js" */

import { showView } from "../actions.js";
import { byId, element, icon, refill, spaced } from "../dom.js";
import { look, store } from "../store.js";

const dialog = /** @type {HTMLDialogElement} */ (byId("library"));
const search = /** @type {HTMLInputElement} */ (byId("library-search"));

/** @type {[string, FeatureClass["nature"]][]} */
const GROUPS = [
  ["Remove material", "remove"],
  ["Add material", "add"],
  ["Plain shapes and compounds", null],
];

/** @param {FeatureClass} entry */
function tile({ name, description, nature }) {
  const onclick = () => {
    dialog.close();
    if (store.view === "cells") showView("overlay");
    look({ placing: name });
  };
  return element(
    "button",
    { class: `tile ${nature ?? "add"}`, "data-class": name, onclick },
    element("strong", {}, icon(nature ?? "add"), spaced(name)),
    element("small", {}, description),
  );
}

function list() {
  const wanted = spaced(search.value.trim().toLowerCase());
  /** @param {string} text */
  const has = (text) => spaced(text.toLowerCase()).includes(wanted);
  const matching = (store.state?.classes ?? []).filter(
    ({ name, description }) => has(name) || has(description),
  );
  matching.sort((a, b) => Number(has(b.name)) - Number(has(a.name)));
  const groups = GROUPS.flatMap(([heading, nature]) => {
    const tiles = matching.filter((entry) => entry.nature === nature).map(tile);
    return tiles.length > 0 ? [element("h3", {}, heading), ...tiles] : [];
  });
  refill(
    byId("classes"),
    groups.length > 0 ? groups : [element("p", { class: "hint" }, "No class matches.")],
  );
}

export function openLibrary() {
  search.value = "";
  list();
  dialog.showModal();
}

byId("add").addEventListener("click", openLibrary);
search.addEventListener("input", list);
search.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  byId("classes").querySelector("button")?.click();
});
// Only a click on the backdrop has the dialog itself as its target.
dialog.addEventListener("click", (event) => event.target === dialog && dialog.close());
