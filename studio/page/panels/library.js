// The dialog from which a class is chosen to add.

/** @import { FeatureClass } from "../protocol.js" */

import { showPresentModel } from "../actions.js";
import { byId, element, icon, refill, spaced } from "../dom.js";
import { look, store } from "../store.js";
import { endTool } from "../tools/tool.js";
import { chooseStepFile } from "./importing.js";

const dialog = /** @type {HTMLDialogElement} */ (byId("library"));
const search = /** @type {HTMLInputElement} */ (byId("library-search"));

/** @type {[string, FeatureClass["nature"]][]} */
const GROUPS = [
  ["Remove material", "remove"],
  ["Add material", "add"],
  ["Plain shapes and compounds", null],
];

/** @type {FeatureClass} */
const STEP_FILE = { name: "import", description: "The solids of a STEP file", nature: null };

/** @param {NonNullable<typeof store.placing>} placing */
export async function startPlacing(placing) {
  await endTool(true);
  showPresentModel();
  /** @type {HTMLInputElement} */ (byId("as-part")).checked = false;
  look({ placing });
}

/** @param {FeatureClass} entry */
function tile({ name, description, nature }) {
  const onclick = () => {
    dialog.close();
    if (name === STEP_FILE.name) chooseStepFile();
    else startPlacing({ class: name });
  };
  return element(
    "button",
    { class: `tile ${nature ?? "add"}`, "data-class": name, onclick },
    element("strong", {}, icon(nature ?? "add"), spaced(name)),
    element("small", {}, description),
  );
}

/** Shorter words differ from too many others by one letter. */
const LEAST_LETTERS_TO_FORGIVE = 6;

/**
 * Whether a text has every word, give or take a letter in a long one: "countersink" finds "countersunk".
 * @param {string} text
 * @param {string[]} words
 */
function hasAll(text, words) {
  const plain = spaced(text.toLowerCase());
  return words.every((word) => {
    const forgiven = word.length >= LEAST_LETTERS_TO_FORGIVE ? 1 : 0;
    /** @param {string} other */
    const isNear = (other) => [...word].filter((letter, place) => letter !== other[place]).length <= forgiven;
    return plain.includes(word) || plain.split(" ").some(isNear);
  });
}

function list() {
  const words = spaced(search.value.trim().toLowerCase()).split(/\s+/);
  /** @param {string} text */
  const has = (text) => hasAll(text, words);
  const all = [...(store.state?.canImport ? [STEP_FILE] : []), ...(store.state?.classes ?? [])];
  const matching = all.filter(({ name, description }) => has(`${name} ${description}`));
  /** @param {FeatureClass} entry The very name comes first, and then names that have the words. */
  const rank = ({ name }) => Number(has(name)) + Number(spaced(name) === words.join(" "));
  matching.sort((a, b) => rank(b) - rank(a));
  // Enter takes the first tile, so the group of the best match leads.
  const leads = (/** @type {(typeof GROUPS)[0]} */ [, nature]) =>
    Number(words[0] !== "" && nature === matching[0]?.nature);
  const groups = GROUPS.toSorted((a, b) => leads(b) - leads(a)).flatMap(([heading, nature]) => {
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
dialog.addEventListener("keydown", (event) => {
  const by = Number(event.key === "ArrowDown") - Number(event.key === "ArrowUp");
  if (by === 0) return;
  event.preventDefault();
  const stops = [search, ...byId("classes").querySelectorAll("button")];
  stops[stops.findIndex((stop) => stop === document.activeElement) + by]?.focus();
});
// Only a click on the backdrop has the dialog itself as its target.
dialog.addEventListener("click", (event) => event.target === dialog && dialog.close());
