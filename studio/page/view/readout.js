// The label beside the active handle, which turns into fields when the handle is clicked.

/** @import { Handle } from "../protocol.js" */

import { send } from "../actions.js";
import { byId, element, refill, shown, spaced } from "../dom.js";
import { announce, store } from "../store.js";
import { camera } from "./camera.js";

const box = byId("readout");
/** @type {string | null} */
let typingIn = null;

export function isTyping() {
  return typingIn !== null;
}

/**
 * @param {Handle} handle
 * @param {(drive: Handle["drives"][number]) => Node} value
 */
function lines(handle, value) {
  const rows = store.state?.selection?.numbers ?? [];
  return handle.drives.map((drive) => {
    const row = rows.find(({ number }) => number === drive.name);
    const label = element("span", {}, row?.label ?? spaced(drive.name));
    return element("label", {}, label, value(drive), element("small", {}, row?.unit));
  });
}

/** @param {Handle} handle */
export function startTyping(handle) {
  typingIn = handle.key;
  const fields = lines(handle, ({ name, value }) =>
    element("input", { name, value: shown(value), spellcheck: "false" }),
  );
  refill(box, fields);
  box.hidden = false;
  box.querySelector("input")?.focus();
  box.querySelector("input")?.select();
}

function stopTyping() {
  if (!isTyping()) return;
  typingIn = null;
  // Not at once: a field cannot be replaced while it is losing the focus.
  setTimeout(() => announce("look"));
}

box.addEventListener("focusout", ({ relatedTarget }) => {
  if (!(relatedTarget instanceof Node && box.contains(relatedTarget))) stopTyping();
});
box.addEventListener("keydown", ({ key }) => {
  for (const { name, value, defaultValue } of key === "Enter" ? box.querySelectorAll("input") : []) {
    if (value !== defaultValue) send({ command: "set", number: name, text: value });
  }
  if (key === "Enter" || key === "Escape") stopTyping();
});

/** @param {Map<Handle, [number, number]>} knobs */
export function drawReadout(knobs) {
  const wanted = typingIn ?? store.held?.key ?? store.hovered.handle;
  const [handle, knob] = [...knobs].find(([{ key }]) => key === wanted) ?? [];
  box.hidden = !handle;
  if (!handle || !knob) return;
  const { frame, dragging } = store;
  if (!isTyping())
    refill(
      box,
      lines(handle, ({ value }) => element("output", {}, shown(value))),
    );
  box.classList.toggle("invalid", dragging && (frame?.valid === false || Boolean(frame?.problem)));
  const x = Math.max(8, Math.min(knob[0] + 30, camera.width - box.offsetWidth - 8));
  const y = Math.max(8, Math.min(knob[1] - box.offsetHeight - 36, camera.height - box.offsetHeight - 8));
  box.style.translate = `${Math.round(x)}px ${Math.round(y)}px`;
}
