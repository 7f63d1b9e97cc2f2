// Hides, isolates and colours the parts of an assembly. None of that goes into the file.

import { byId, element, iconButton, refill } from "../dom.js";
import { listen, look, store } from "../store.js";

const PLAIN = "#cfd4db";

function names() {
  return [...new Set(store.state?.features.map(({ part }) => part))];
}

/** @param {string[]} hiddenParts */
function hide(hiddenParts) {
  look({ hiddenParts });
  list();
}

/** @param {string} name */
function row(name) {
  const { hiddenParts, colours } = store;
  const [isHidden, others] = [hiddenParts.includes(name), names().filter((other) => other !== name)];
  const isAlone = !isHidden && others.every((other) => hiddenParts.includes(other));
  const colour = element("input", {
    type: "color",
    value: colours.get(name) ?? PLAIN,
    "aria-label": `Colour of ${name}`,
  });
  colour.addEventListener("input", () => look({ colours: new Map(store.colours).set(name, colour.value) }));
  const toggle = () =>
    hide(isHidden ? hiddenParts.filter((other) => other !== name) : [...hiddenParts, name]);
  return element(
    "div",
    { class: isHidden ? "part hidden" : "part", "data-part": name },
    colour,
    element("span", { class: "name" }, name || store.state?.features.find(({ part }) => part === name)?.name),
    iconButton("target", isAlone ? "Show all" : "Isolate", () => hide(isAlone ? [] : others)),
    iconButton("eye", isHidden ? "Show" : "Hide", toggle),
  );
}

function list() {
  const all = names();
  byId("part-section").hidden = all.length < 2;
  if (all.length < 2) store.hiddenParts = [];
  refill(byId("parts"), all.map(row));
}

listen("state", list);
