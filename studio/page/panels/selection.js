// The selected feature: its name, its numbers, its patterns and what it is attached to.

/** @import { NumberRow, Selected } from "../protocol.js" */

import { send } from "../actions.js";
import { byId, element, icon, iconButton, refill, sentence, spaced, textField } from "../dom.js";
import { listen, store } from "../store.js";
import { askForFace, askForFeature, endTool, startTool } from "../tools/tool.js";
import { startPlacing } from "./library.js";
import { numberRow } from "./numbers.js";
import { outlineFields } from "./outline.js";

/** What to click for each kind of pattern that needs a face. */
const PATTERNS = {
  linear: null,
  grid: null,
  circular: "Click a round face to turn about",
  mirror: "Click a side, to mirror midway between it and the opposite one",
};

export function removeSelected() {
  if (!store.state?.selection) return;
  const { name, entry, features } = store.state.selection;
  const remove = () => send({ command: "remove", entry });
  if (entry === name && features === 1) return remove();
  // A copy or a member has no entry of its own to take out.
  const all = `all ${features} features of \`${entry}\``;
  const question = sentence(`\`${name}\` can be removed only with ${features > 1 ? all : `\`${entry}\``}.`);
  const onclick = () => {
    endTool(false);
    remove();
  };
  startTool({
    name: "remove",
    kinds: [],
    controls: () => [question, element("button", { id: "remove-all", onclick }, "Remove all")],
  });
}

/** @param {Selected} selection */
function heading({ name, entry, description, line, class: className }) {
  const own = entry.slice(entry.lastIndexOf(".") + 1);
  const title = element("strong", {}, name);
  const rename = () => {
    const attributes = { id: "new-name", value: own, "aria-label": "Name", "data-focus": `name of ${entry}` };
    const input = textField(attributes, (text) => send({ command: "rename", entry, name: text }));
    title.replaceChildren(input);
    input.focus();
  };
  const kind = element("small", { title: description }, `${spaced(className)} · line ${line}`);
  return element(
    "header",
    {},
    element("div", {}, title, kind),
    store.state?.classes.some((own) => own.name === className) &&
      iconButton("copy", "Add another like it", () => startPlacing({ class: className, like: entry }), {
        id: "another",
      }),
    iconButton("pen", "Rename", rename, { id: "rename" }),
    iconButton("bin", "Remove", removeSelected, { id: "remove" }),
  );
}

/** @param {NumberRow} row */
function withParameterButton(row) {
  const { entry, key, value, via, expression, locked } = row;
  const remeasure = () =>
    askForFace("Click the face to measure from", (face) =>
      send({ command: "measure_from", entry, key, face }),
    );
  const from =
    key?.startsWith("position[") &&
    iconButton("link", "Measure from another face", remeasure, { class: "quiet extra" });
  if (via || expression || locked) return numberRow(row, from);
  const name = `${entry}_${key}`.replace(/[^\p{L}\p{N}]+/gu, "_").replace(/_$/, "");
  const make = () => send({ command: "add_parameter", name, text: String(value), entry, key });
  return numberRow(
    row,
    from,
    iconButton("plus", `Make it the parameter ${name}`, make, { class: "quiet extra" }),
  );
}

/** @param {Selected} selection */
function patternButtons({ name, entry, patterns, leader, class: className }) {
  // A copy would name the same edges or faces, which the original has used up.
  if (["blend", "bevel", "shell"].includes(className) && patterns.length === 0) return [];
  const buttons = Object.entries(PATTERNS).map(([kind, prompt]) => {
    const command = { command: "pattern", feature: name, kind };
    const onclick = () => (prompt ? askForFace(prompt, (face) => send({ ...command, face })) : send(command));
    return element("button", { "data-pattern": kind, onclick }, kind);
  });
  const chips = patterns.map((kind, place) => {
    const onclick = () => send({ command: "unpattern", entry, place });
    return element("button", { title: "Take it away", "data-unpattern": kind, onclick }, kind, icon("close"));
  });
  const follow = () => send({ command: "pattern", feature: name, kind: "alike" });
  const alike = leader && element("button", { "data-pattern": "alike", onclick: follow }, `as ${leader}`);
  return [
    chips.length > 0 && element("div", { class: "choices" }, element("small", {}, "Patterns"), ...chips),
    element("div", { class: "choices" }, element("small", {}, "Repeat"), ...buttons, alike),
  ];
}

/** @param {Selected} selection */
function meetButtons({ entry, meets }) {
  if (!meets) return null;
  /** @param {string[]} others */
  const set = (others) => send({ command: "meets", entry, others });
  const chips = meets.map((other) => {
    const onclick = () => set(meets.filter((own) => own !== other));
    return element("button", { title: `It need not meet ${other}`, onclick }, other, icon("close"));
  });
  const ask = () =>
    askForFeature(`Click the feature that \`${entry}\` must run into, here or in the list`, (other) =>
      set([...new Set([...meets, other])]),
    );
  const more = iconButton("plus", "The model is valid only while the two are joined", ask, { id: "meet" });
  return element("div", { class: "choices" }, element("small", {}, "Must meet"), ...chips, more);
}

/** @param {Selected} selection */
function natureButtons({ entry, nature: own }) {
  const buttons = ["add", "remove"].map((nature) => {
    const onclick = () => send({ command: "nature", entry, nature });
    return element(
      "button",
      { "data-nature": nature, "aria-pressed": String(nature === own), onclick },
      nature,
    );
  });
  return own && element("div", { class: "choices" }, element("small", {}, "Material"), ...buttons);
}

/** @param {Selected} selection */
function attachmentButtons({ entry, attachments }) {
  return attachments.map(([face, on]) => {
    const onclick = () =>
      askForFace(`Click the face for \`${entry}.${face}\` to lie on`, (target, point) =>
        send({ command: "attach", entry, face, target, point }),
      );
    const attributes = {
      class: "attachment quiet",
      title: "Attach it to another face",
      "data-attached": face,
      onclick,
    };
    return element("button", attributes, icon("link"), `${face} on `, element("code", {}, on));
  });
}

function contents() {
  const selection = store.state?.selection;
  if (!selection) return [element("p", { class: "hint" }, "Click a face or a feature to get its handles.")];
  const { name, entry, numbers } = selection;
  return [
    heading(selection),
    entry !== name &&
      element("p", { class: "hint" }, "These are the numbers of ", element("code", {}, entry), "."),
    store.frame?.handles.length === 0 &&
      numbers.length > 0 &&
      element("p", { class: "hint" }, "It has no handles. Drag a label, or type a value."),
    ...numbers.map(withParameterButton),
    outlineFields(selection),
    ...attachmentButtons(selection),
    natureButtons(selection),
    ...patternButtons(selection),
    meetButtons(selection),
  ];
}

listen("state", () => refill(byId("selection"), contents()));
