// A number in a panel: typed, stepped or dragged by their labels.

/** @import { Child } from "../dom.js" */
/** @import { NumberRow } from "../protocol.js" */

import { send } from "../actions.js";
import { element, shown, textField } from "../dom.js";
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
  const { number, entry, key, expression, locked, choices } = row;
  /** @param {string} text */
  const commit = (text) => send({ command: "set", number, entry, key, text });
  const attributes = {
    "aria-label": row.label,
    "data-focus": `${entry} ${key ?? number}`,
    "data-number": number,
  };
  if (choices) {
    const menu = element(
      "select",
      attributes,
      ...choices.map((choice) => element("option", { selected: choice === expression }, choice)),
    );
    menu.addEventListener("change", () => commit(menu.value));
    return menu;
  }
  const input = textField(
    {
      ...attributes,
      value: expression ?? shown(row.value ?? 0),
      title: expression,
      disabled: Boolean(locked),
    },
    commit,
  );
  input.addEventListener("keydown", (event) => {
    const sign = Number(event.key === "ArrowUp") - Number(event.key === "ArrowDown");
    if (sign === 0 || !Number.isFinite(Number(input.value))) return;
    event.preventDefault();
    input.value = shown(Number(input.value) + sign * (isCount(row) ? 1 : stepOf(row.unit === "°", event)));
    input.defaultValue = input.value;
    commit(input.value);
  });
  return input;
}

/**
 * @param {NumberRow} row
 * @param {Child[]} extras They stand between the label and the field.
 */
export function numberRow(row, ...extras) {
  const { number, expression, locked, via, value } = row;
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
    { class: expression && !row.choices ? "number computed" : "number", title: locked },
    label,
    via && element("span", { class: "tag", title: `This is the parameter ${via}` }, via),
    ...extras,
    element(
      "span",
      { class: "field" },
      input,
      element("small", {}, expression && value !== null ? `= ${shown(value)}` : row.unit),
    ),
  );
}

listen("frame", () => {
  for (const [number, value] of Object.entries(store.frame?.dragged ?? {})) {
    for (const input of document.querySelectorAll(`input[data-number="${CSS.escape(number)}"]`)) {
      if (input instanceof HTMLInputElement) input.value = input.defaultValue = shown(value);
    }
  }
});
