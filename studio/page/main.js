// Starts the page, and binds the keys.

import { select, send, showView, watch } from "./actions.js";
import { removeSelected } from "./panels/numbers.js";
import { openLibrary } from "./panels/library.js";
import { look, store } from "./store.js";
import { fit, turnTo } from "./view/navigation.js";
import "./panels/bars.js";
import "./panels/cells.js";
import "./panels/constraints.js";
import "./panels/features.js";
import "./panels/findings.js";
import "./view/viewport.js";

/** @type {Record<string, () => unknown>} */
const KEYS = {
  Enter: () => store.state?.pending && send({ command: "apply" }),
  Escape: () => (store.placing ? look({ placing: null }) : select(null)),
  Delete: removeSelected,
  a: openLibrary,
  c: () => showView(store.view === "cells" ? "overlay" : "cells"),
  r: () => showView(store.view === "result" ? "overlay" : "result"),
  f: fit,
  1: () => turnTo("front"),
  2: () => turnTo("right"),
  3: () => turnTo("top"),
  0: () => turnTo("corner"),
};

addEventListener("keydown", (event) => {
  const target = event.target instanceof HTMLElement ? event.target : document.body;
  const [key, isCommand] = [event.key.toLowerCase(), event.ctrlKey || event.metaKey];
  if (isCommand && key === "s") {
    // Leaving a field sends what was typed in it, ahead of the save.
    target.blur();
    send({ command: "save" });
  } else if (target.closest("input:not([type=range]), select, dialog")) {
    return;
  } else if (isCommand && (key === "z" || key === "y")) {
    send({ command: key === "y" || event.shiftKey ? "redo" : "undo" });
  } else if (isCommand || event.altKey || !Object.hasOwn(KEYS, event.key)) {
    return;
  } else if (event.key === "Enter" && target.matches("button, summary")) {
    return;
  } else {
    KEYS[event.key]();
  }
  event.preventDefault();
});

// A button that kept the focus after a click would take the Enter that is meant for Apply.
addEventListener("click", (event) => {
  if (event.detail > 0 && document.activeElement instanceof HTMLButtonElement) document.activeElement.blur();
});

await send({ command: "show" });
watch();
