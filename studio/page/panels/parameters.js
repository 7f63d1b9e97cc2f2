// The model's parameters: their values, which are variants, and new ones.

/** @import { NumberRow } from "../protocol.js" */

import { send } from "../actions.js";
import { byId, element, iconButton, refill, shown, textField, toast } from "../dom.js";
import { listen, store } from "../store.js";
import { numberRow } from "./numbers.js";

/** As in a file, a new variant ranges as far as its own size, and at least this far. */
const LEAST_REACH = 10;

/** @param {NumberRow} row */
function rows(row) {
  const { number: name, range, written } = row;
  const value = row.value ?? 0;
  const reach = Math.max(Math.abs(value), LEAST_REACH);
  const usual = [value > 0 ? Math.max(value - reach, 0) : value - reach, value + reach].map((end) =>
    Number(shown(end)),
  );
  const variant = {
    class: range ? "tag" : "tag extra",
    title: row.variant ?? "Let repair vary it",
    "data-variant": name,
    "aria-pressed": String(Boolean(range)),
    onclick: () => send({ command: "variant", name, range: range ? null : usual }),
  };
  const remove = iconButton("close", `Remove ${name}`, () => send({ command: "remove_parameter", name }), {
    class: "quiet extra",
  });
  const ends = range?.map((end, side) => {
    const attributes = {
      value: shown(end),
      "aria-label": `${side ? "Greatest" : "Least"} ${name}`,
      "data-focus": `end ${side} ${name}`,
    };
    return textField(attributes, (text) => {
      if (text.trim() === "" || !Number.isFinite(Number(text)))
        return toast("an end of a range is a number", "error");
      send({ command: "variant", name, range: range.with(side, Number(text)) });
    });
  });
  return [
    numberRow(row, remove, element("button", variant, "variant")),
    ends && element("div", { class: "range" }, "from", ends[0], "to", ends[1]),
    written != null &&
      element("p", { class: "hint" }, `An equation moves it from the ${shown(written)} in the file.`),
  ];
}

listen("state", () => refill(byId("parameters"), (store.state?.parameters ?? []).flatMap(rows)));

const field = /** @type {HTMLInputElement} */ (byId("new-parameter"));
field.addEventListener("keydown", async (event) => {
  if (event.key === "Escape") field.blur();
  if (event.key !== "Enter" || field.value.trim() === "") return;
  const [, name, text] = /^([^=]+)=(.+)$/.exec(field.value) ?? [];
  if (!name) toast("write a name and a value, as in `wall = 3`", "error");
  else if (await send({ command: "add_parameter", name, text })) field.value = "";
});
