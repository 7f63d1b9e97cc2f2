// The toolbar, the bar for pending changes, and the banner about the file.

import { send, showView } from "../actions.js";
import { changedFeatures } from "../copies.js";
import { byId, cubic, element, icon, refill, sentence, spaced } from "../dom.js";
import { listen, look, store } from "../store.js";

for (const button of document.querySelectorAll("[data-command]")) {
  button.addEventListener("click", () => send({ command: button.getAttribute("data-command") ?? "" }));
}
for (const button of document.querySelectorAll("[data-format]")) {
  button.addEventListener("click", () => {
    byId("export-menu").hidePopover();
    send({ command: "export", format: button.getAttribute("data-format") });
  });
}
for (const button of document.querySelectorAll(".fold")) {
  button.addEventListener("click", () => {
    button.setAttribute("aria-expanded", String(!button.closest("section")?.classList.toggle("folded")));
  });
}
for (const view of /** @type {const} */ (["overlay", "result", "cells"])) {
  byId(`view-${view}`).addEventListener("click", () => showView(view));
  listen("look", () => byId(`view-${view}`).setAttribute("aria-pressed", String(store.view === view)));
}
for (const setting of /** @type {const} */ (["lengthStep", "angleStep", "spread"])) {
  const control = /** @type {HTMLInputElement | HTMLSelectElement} */ (byId(setting));
  control.addEventListener("input", () => look({ [setting]: Number(control.value) }));
  control.addEventListener("change", () => control.blur());
  listen("state", () => (control.value = String(store[setting])));
}

/**
 * @param {string} label
 * @param {import("../protocol.js").Command} command
 */
function choice(label, command) {
  return element("button", { onclick: () => send(command) }, label);
}

function bannerContents() {
  const { state, connected } = store;
  /** @param {import("../dom.js").Child[]} lines */
  const message = (...lines) => [icon("warning"), element("div", { class: "message" }, ...lines)];
  if (!connected) {
    return message(
      element("strong", {}, "The studio has stopped."),
      sentence(
        `Run \`cellform studio\` again${state?.unsaved && !state.unprotected ? ", and it will offer your unsaved edits" : ""}.`,
      ),
    );
  }
  const keep = choice("Keep mine, to replace the file", { command: "keep" });
  const copy = choice("Download mine", { command: "export", format: "toml" });
  if (state?.broken) {
    const heading = element("strong", {}, `${state.file} cannot be read. This is the last good model.`);
    return [...message(heading, element("span", { class: "cause" }, state.broken)), copy, keep];
  }
  if (state?.conflict) {
    const heading = element("strong", {}, `${state.file} has changed on disk, and you have unsaved edits.`);
    const promise = element("span", {}, "Nothing is overwritten until you choose. Undo takes back a load.");
    return [...message(heading, promise), choice("Load the file", { command: "reload" }), copy, keep];
  }
  if (state?.recovered) {
    const heading = element("strong", {}, `An earlier run left unsaved edits to ${state.file}.`);
    const promise = element("span", {}, "They come back as pending changes, which Dismiss takes away again.");
    return [
      ...message(
        heading,
        state.outdated && element("span", {}, "The file has changed since, and they lack that change."),
        promise,
      ),
      choice("Restore them", { command: "restore" }),
      choice("Discard them", { command: "discard" }),
    ];
  }
  if (state?.unprotected) {
    const heading = element("strong", {}, "No copy of your unsaved edits can be kept.");
    return [...message(heading, element("span", { class: "cause" }, state.unprotected)), copy];
  }
  return [];
}

let bannerAbout = "";

listen("look", () => {
  const { state, frame, placing, dragging, waiting, connected } = store;
  const about = JSON.stringify([
    connected,
    state?.broken,
    state?.conflict,
    state?.recovered,
    state?.outdated,
    state?.unprotected,
  ]);
  if (about !== bannerAbout) {
    bannerAbout = about;
    refill(byId("banner"), bannerContents());
    byId("banner").classList.toggle("error", !connected || Boolean(state?.broken));
    for (const controls of document.querySelectorAll("header, aside, footer, .tools, #surface, #bottom"))
      controls.toggleAttribute("inert", !connected);
    for (const dialog of connected ? [] : document.querySelectorAll("dialog")) dialog.close();
  }
  document.body.toggleAttribute("data-busy", waiting.length > 0 || dragging);
  document.body.toggleAttribute("data-dragging", dragging);
  document.body.dataset.view = store.view;
  if (!state || !frame) return;

  document.title = `${state.unsaved ? "• " : ""}${state.file} – Cellform Studio`;
  byId("file").textContent = state.file;
  byId("recognize").hidden = !state.canRecognize;
  byId("recognize").toggleAttribute("disabled", waiting.includes("recognize"));
  byId("unsaved").hidden = !state.unsaved;
  byId("undo").toggleAttribute("disabled", !state.canUndo);
  byId("redo").toggleAttribute("disabled", !state.canRedo);
  byId("save").classList.toggle("primary", state.unsaved && !state.pending);

  const [changed, removed] = [false, true].map(
    (isRemoved) => changedFeatures(frame.ghosts.filter((ghost) => ghost.removed === isRemoved)).length,
  );
  const summary = [
    changed > 0 && (changed === 1 ? "1 feature changes" : `${changed} features change`),
    removed > 0 && `${removed} removed`,
  ].filter(Boolean);
  byId("pending").hidden = !(state.pending || dragging) || placing !== null || store.tool !== null;
  const why = dragging && (frame.problem ?? frame.findings.find((found) => found.error)?.text);
  byId("why").hidden = !why;
  refill(byId("why"), [why && sentence(why)]);
  byId("pending").classList.toggle("invalid", frame.valid === false);
  byId("pending-summary").textContent = summary.join(", ") || "No shape changes";
  byId("apply").textContent = frame.valid === false ? "Apply anyway" : "Apply";
  byId("apply").classList.toggle("primary", frame.valid !== false);
  byId("placing").hidden = placing === null;
  byId("as-part-choice").hidden =
    state.classes.find(({ name }) => name === placing?.class)?.nature === "remove";
  byId("placing-class").textContent = spaced(placing?.class ?? "");
  const isMapped = store.tracks?.key === store.active && store.tracks?.revision === state.revision;
  byId("mapping").hidden = isMapped || !frame.handles.some(({ key }) => key === store.active);
  byId("volume").textContent = frame.volume === undefined ? "" : cubic(frame.volume);
  if (frame.milliseconds) byId("timing").textContent = `step ${frame.milliseconds.toFixed(1)} ms`;
});

byId("stop-placing").addEventListener("click", () => look({ placing: null }));
