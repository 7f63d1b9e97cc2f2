// The numbers of the selected feature and the model's parameters: typed, stepped or dragged by their labels.

/** @import { NumberRow } from "../protocol.js" */

import { send } from "../actions.js";
import { byId, element, icon, refill, shown, spaced } from "../dom.js";
import { dragValue } from "../drag.js";
import { listen, store } from "../store.js";

const PIXELS_PER_STEP = 6;

/**
 * What a value snaps to. Shift makes it a tenth.
 * @param {boolean} isAngle
 * @param {{shiftKey: boolean}} event
 */
export function stepOf(isAngle, event) {
  return (isAngle ? store.angleStep : store.lengthStep) / (event.shiftKey ? 10 : 1);
}

/** @param {NumberRow} row */
function isCount(row) {
  return row.entry !== undefined && row.unit === "" && Number.isInteger(row.value);
}

/** @param {NumberRow} row */
function field(row) {
  const { number, entry, key, expression, locked } = row;
  const written = expression ?? shown(row.value);
  const input = element("input", {
    value: written,
    disabled: Boolean(locked),
    spellcheck: "false",
    autocomplete: "off",
    "aria-label": row.label,
    "data-focus": `${entry} ${key ?? number}`,
    "data-number": number,
  });
  let sent = written;
  const commit = () => {
    // A field that is replaced while it has the focus reports a change too.
    if (input.value !== sent) send({ command: "set", number, entry, key, text: input.value });
    sent = input.value;
  };
  input.addEventListener("focus", () => input.select());
  input.addEventListener("change", commit);
  input.addEventListener("keydown", (event) => {
    const sign = Number(event.key === "ArrowUp") - Number(event.key === "ArrowDown");
    if (sign !== 0 && !expression) {
      event.preventDefault();
      input.value = shown(row.value + sign * (isCount(row) ? 1 : stepOf(row.unit === "°", event)));
      commit();
    }
    if (event.key === "Escape") input.value = written;
    if (event.key === "Escape" || event.key === "Enter") input.blur();
  });
  return input;
}

/** @param {NumberRow} row */
function numberRow(row) {
  const { number, expression, locked, via, variant } = row;
  const input = field(row);
  /** @param {PointerEvent} press */
  const scrub = (press) => {
    if (press.button !== 0) return;
    const isAngle = row.unit === "°";
    const perPixel = stepOf(isAngle, press) / PIXELS_PER_STEP;
    /** @param {PointerEvent} event */
    const step = (event) => {
      return {
        command: "scrub",
        number,
        by: (event.clientX - press.clientX) * perPixel,
        step: stepOf(isAngle, event),
      };
    };
    dragValue(press, step, () => input.focus());
  };
  const isFree = !expression && !locked && !row.typedOnly;
  const label = element(
    "span",
    { class: isFree ? "label scrub" : "label", title: row.label, onpointerdown: isFree && scrub },
    row.label,
  );
  return element(
    "div",
    { class: expression ? "number computed" : "number", title: locked },
    label,
    via && element("span", { class: "tag", title: `This is the parameter ${via}` }, via),
    variant && element("span", { class: "tag", title: variant }, "variant"),
    element(
      "span",
      { class: "field" },
      input,
      element("small", {}, expression ? `= ${shown(row.value)}` : row.unit),
    ),
  );
}

export function removeSelected() {
  const entry = store.state?.selection?.entry;
  if (entry) send({ command: "remove", entry });
}

function selectionContents() {
  const selection = store.state?.selection;
  if (!selection) return [element("p", { class: "hint" }, "Click a face or a feature to get its handles.")];
  const { name, entry, description, numbers, attachments } = selection;
  const remove = {
    id: "remove",
    class: "quiet",
    title: "Remove (Delete)",
    "aria-label": "Remove",
    onclick: removeSelected,
  };
  const kind = element(
    "small",
    { title: description },
    `${spaced(selection.class)} · line ${selection.line}`,
  );
  return [
    element(
      "header",
      {},
      element("div", {}, element("strong", {}, name), kind),
      element("button", remove, icon("bin")),
    ),
    entry !== name &&
      element("p", { class: "hint" }, "These are the numbers of ", element("code", {}, entry), "."),
    store.frame?.handles.length === 0 &&
      numbers.length > 0 &&
      element("p", { class: "hint" }, "It has no handles. Drag a label, or type a value."),
    ...numbers.map(numberRow),
    ...attachments.map(([face, target]) =>
      element("div", { class: "attachment" }, icon("link"), `${face} on `, element("code", {}, target)),
    ),
  ];
}

listen("state", () => {
  const parameters = store.state?.parameters ?? [];
  refill(byId("selection"), selectionContents());
  refill(byId("parameters"), parameters.map(numberRow));
  byId("parameter-section").hidden = parameters.length === 0;
});

listen("frame", () => {
  for (const [number, value] of Object.entries(store.frame?.dragged ?? {})) {
    for (const input of document.querySelectorAll(`input[data-number="${CSS.escape(number)}"]`)) {
      if (input instanceof HTMLInputElement) input.value = shown(value);
    }
  }
});
