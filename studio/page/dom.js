// Builds elements. Text only ever enters the page as text nodes and attribute values, never as markup.

/** @typedef {Node | string | null | undefined | false} Child */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Attributes */

/**
 * @template {Element} Made
 * @param {Made} made
 * @param {Attributes} attributes A function under `onclick` listens for `click`.
 * @param {Child[]} children
 */
function fill(made, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") made.addEventListener(name.slice(2), value);
    else if (value === true) made.setAttribute(name, "");
    else if (value !== false && value != null) made.setAttribute(name, String(value));
  }
  for (const child of children) if (child) made.append(child);
  return made;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function element(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @param {keyof SVGElementTagNameMap} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function shape(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {string} name One of the symbols in index.html. */
export function icon(name) {
  return shape("svg", { class: "icon", "aria-hidden": "true" }, shape("use", { href: `#icon-${name}` }));
}

/** @param {string} id */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

let refills = 0;

/** Whether a field that loses the focus now does so because it is being replaced. */
export function isRefilling() {
  return refills > 0;
}

/**
 * Replaces a panel's contents, and gives the focus back to the control with the same `data-focus`. A field
 * keeps what was typed in it and not yet sent, and its caret.
 * @param {Element} panel
 * @param {Child[]} children
 */
export function refill(panel, children) {
  const old = panel.contains(document.activeElement) ? document.activeElement : null;
  const focused = old?.getAttribute("data-focus");
  refills += 1;
  panel.replaceChildren();
  refills -= 1;
  fill(panel, {}, children);
  const again = focused && panel.querySelector(`[data-focus="${CSS.escape(focused)}"]`);
  if (again instanceof HTMLElement) again.focus({ preventScroll: true });
  if (old instanceof HTMLInputElement && again instanceof HTMLInputElement && old.type === "text") {
    if (old.value !== old.defaultValue) again.value = old.value;
    if (old.value === again.value) again.setSelectionRange(old.selectionStart, old.selectionEnd);
  }
}

/**
 * A field that hands over its text at Enter or when it is left, if that has changed.
 * @param {Attributes} attributes
 * @param {(text: string) => unknown} commit
 */
export function textField(attributes, commit) {
  const input = element("input", { spellcheck: "false", autocomplete: "off", ...attributes });
  input.addEventListener("focus", () => input.select());
  input.addEventListener("blur", () => {
    // It stays the active element when the whole window loses the focus.
    if (isRefilling() || document.activeElement === input || input.value === input.defaultValue) return;
    input.defaultValue = input.value;
    commit(input.value);
  });
  input.addEventListener("keydown", ({ key }) => {
    if (key === "Escape") input.value = input.defaultValue;
    if (key === "Escape" || key === "Enter") input.blur();
  });
  return input;
}

/**
 * @param {string} name Of its icon.
 * @param {string} title
 * @param {() => unknown} onclick
 * @param {Attributes} more
 */
export function iconButton(name, title, onclick, more = {}) {
  return element("button", { class: "quiet", title, "aria-label": title, onclick, ...more }, icon(name));
}

/** @param {string} text A message, with names between backticks. */
export function sentence(text) {
  const pieces = (text.charAt(0).toUpperCase() + text.slice(1)).split("`");
  return element(
    "span",
    {},
    ...pieces.map((piece, index) => (index % 2 ? element("code", {}, piece) : piece)),
  );
}

/** @param {number} value */
export function shown(value) {
  return String(Number(value.toFixed(4)));
}

/** @param {number} volume */
export function cubic(volume) {
  return `${volume.toLocaleString("en", { maximumFractionDigits: volume < 100 ? 3 : 0 })} mm³`;
}

/** @param {string} name */
export function spaced(name) {
  return name.replaceAll("_", " ");
}

/**
 * @param {string} text
 * @param {"error" | "notice"} kind
 */
export function toast(text, kind) {
  /** @type {HTMLElement} */
  const note = element("div", { class: `toast ${kind}`, onclick: () => note.remove() }, sentence(text));
  byId("toasts").replaceChildren(note);
  setTimeout(() => note.remove(), 4000 + 50 * text.length);
}
