// The verdict, each finding in words, and what can be done about it.

/** @import { Finding } from "../protocol.js" */

import { select, send } from "../actions.js";
import { byId, element, icon, refill, sentence, shown, spaced } from "../dom.js";
import { listen, look, store } from "../store.js";

/** More would slow a drag, and nobody reads them. */
const MOST_SHOWN = 60;
const MOST_CONSEQUENCES = 3;
const SEVERITIES = ["error", "warning", "note"];

/**
 * @param {Finding} found
 * @param {number} finding Its place in the server's list.
 */
function card(found, finding) {
  const { text, kinds, also } = found.summary ?? { text: found.text, kinds: [found.kind], also: [] };
  const advice = found.advice.map((words, reaction) => {
    const onclick = () => send({ command: "react", finding, reaction });
    return element("button", { onclick }, icon("arrow"), sentence(words));
  });
  const aside = found.severity === "warning" ? "warning" : "allowed";
  const attributes = {
    class: `finding ${found.error ? "error" : "allowed"}`,
    "data-kind": found.kind,
    onpointerenter: () => store.dragging || look({ hovered: { finding } }),
    onpointerleave: () => look({ hovered: {} }),
  };
  return element(
    "li",
    attributes,
    element(
      "h3",
      {},
      kinds.map(spaced).join(", "),
      !found.error && element("span", { class: "aside" }, aside),
    ),
    element("p", { onclick: () => found.feature && select(found.feature) }, sentence(text)),
    ...also.slice(0, MOST_CONSEQUENCES).map((words) => element("p", { class: "also" }, sentence(words))),
    advice.length > 0 && element("div", { class: "advice" }, ...advice),
  );
}

listen("frame", () => {
  const { frame, state } = store;
  if (!frame || !state) return;
  // One card stands for all the findings of a cause.
  const causes = [...frame.findings.entries()].filter(([index, found]) => found.main === index);
  const errors = causes.filter(([, found]) => found.error).length;
  const verdict = byId("verdict");
  const kind = frame.valid ? "valid" : "invalid";
  verdict.className = frame.unchecked ? "verdict" : `verdict ${kind}`;
  const words = frame.valid ? "Valid" : `Invalid: ${errors} ${errors === 1 ? "error" : "errors"}`;
  refill(verdict, frame.unchecked ? ["Not checked yet"] : [icon(frame.valid ? "check" : "warning"), words]);

  const ordered = causes.sort(
    ([, a], [, b]) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity),
  );
  const more = ordered.length - MOST_SHOWN;
  refill(byId("findings"), [
    ...ordered.slice(0, MOST_SHOWN).map(([index, found]) => card(found, index)),
    more > 0 && element("li", { class: "hint" }, `and ${more} more`),
    ...state.warnings.slice(0, MOST_SHOWN).map((text) => element("li", { class: "hint" }, sentence(text))),
    ordered.length === 0 &&
      !frame.unchecked &&
      element("li", { class: "hint" }, "No interaction or flaw was found."),
  ]);
  const kept = state.kept.length > 0 ? " that keeps what you set" : "";
  byId("repair-note").textContent = `Previews the nearest valid model${kept}.`;
  byId("repair-offer").title = state.kept.length > 0 ? `Keeps ${state.kept.join(" and ")}` : "";
});

listen("look", () => {
  const isSearching = store.waiting.includes("repair");
  byId("repair-offer").hidden = store.frame?.valid !== false || store.dragging;
  byId("repair").toggleAttribute("disabled", isSearching);
  byId("repair-label").textContent = isSearching ? "Searching…" : "Repair";
});

byId("repair").addEventListener("click", () => {
  send({ command: "repair", margin: Number(/** @type {HTMLInputElement} */ (byId("margin")).value) });
});

listen("state", () => {
  const repairs = store.state?.repairs ?? [];
  const choices = repairs.map(({ text, wall, shown: isShown }, repair) =>
    element(
      "button",
      { "aria-pressed": String(isShown), onclick: () => send({ command: "choose", repair }) },
      sentence(text),
      wall !== null && element("small", {}, `thinnest wall ${shown(wall)} mm`),
    ),
  );
  refill(
    byId("repairs"),
    repairs.length > 1 ? [element("p", { class: "hint" }, "Choose a repair:"), ...choices] : [],
  );
});
