// Lists, adds and removes constraints.

/** @import { Constraint } from "../protocol.js" */

import { send } from "../actions.js";
import { byId, element, icon, refill } from "../dom.js";
import { listen, store } from "../store.js";

/** @param {Constraint} constraint */
function row({ key, text, name, strength, holds }) {
  const notes = [name, strength && `strength ${strength}`].filter(Boolean).join(" · ");
  const remove = {
    class: "quiet",
    "aria-label": `Remove the constraint ${text}`,
    onclick: () => send({ command: "remove_constraint", key }),
  };
  return element(
    "li",
    { class: holds ? "holds" : "fails", title: holds ? "It holds" : "It does not hold" },
    icon(holds ? "check" : "warning"),
    element("div", {}, element("code", {}, text), notes && element("small", {}, notes)),
    key && element("button", remove, icon("close")),
  );
}

listen("state", () => refill(byId("constraints"), store.state?.constraints.map(row) ?? []));

const field = /** @type {HTMLInputElement} */ (byId("new-constraint"));
field.addEventListener("keydown", async (event) => {
  if (event.key === "Escape") field.blur();
  if (event.key !== "Enter" || field.value.trim() === "") return;
  if (await send({ command: "add_constraint", text: field.value })) field.value = "";
});
