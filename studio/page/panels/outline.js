// The corners of the selected feature's profile.

/** @import { Selected } from "../protocol.js" */

import { send } from "../actions.js";
import { element, textField } from "../dom.js";

let isOpen = false;

/** @param {Selected} selection */
export function outlineFields({ entry, outline }) {
  const corners = (outline ?? []).filter((fields) => fields.length > 0);
  if (corners.length === 0) return null;
  const rows = corners.map((fields) =>
    element(
      "div",
      { class: "range" },
      ...fields.map(({ key, label, text }) => {
        const number = `${entry}.${key}`;
        const attributes = { value: text, title: text, "data-number": number, "data-focus": number };
        const commit = (/** @type {string} */ text) => send({ command: "set", number, entry, key, text });
        return element("label", {}, label, textField(attributes, commit));
      }),
    ),
  );
  const summary = element("summary", { onclick: () => (isOpen = !isOpen) }, "Outline");
  return element("details", { id: "outline", open: isOpen }, summary, ...rows);
}
