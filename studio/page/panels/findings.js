// The verdict, each finding in words, and what can be done about it.

/** @import { Finding } from "../protocol.js" */

import { select, send } from "../actions.js";
import { byId, element, icon, refill, sentence, spaced } from "../dom.js";
import { listen, look, store } from "../store.js";

/** More would slow a drag, and nobody reads them. */
const MOST_SHOWN = 60;

/**
 * @param {Finding} found
 * @param {number} finding Its place in the server's list.
 * @param {Set<string>} offered One fault often gives several findings, and their advice is shown once.
 */
function card(found, finding, offered) {
  const advice = found.advice.flatMap((text, reaction) => {
    if (offered.has(text)) return [];
    offered.add(text);
    const onclick = () => send({ command: "react", finding, reaction });
    return [element("button", { onclick }, icon("arrow"), sentence(text))];
  });
  const attributes = {
    class: `finding ${found.error ? "error" : "allowed"}`,
    "data-kind": found.kind,
    onpointerenter: () => store.dragging || look({ hovered: { finding } }),
    onpointerleave: () => look({ hovered: {} }),
  };
  return element(
    "li",
    attributes,
    element("h3", {}, spaced(found.kind), !found.error && element("span", { class: "aside" }, "allowed")),
    element("p", { onclick: () => found.feature && select(found.feature) }, sentence(found.text)),
    advice.length > 0 && element("div", { class: "advice" }, ...advice),
  );
}

listen("frame", () => {
  const { frame, state } = store;
  if (!frame || !state) return;
  const errors = frame.findings.filter((found) => found.error).length;
  const verdict = byId("verdict");
  verdict.className = `verdict ${frame.valid ? "valid" : "invalid"}`;
  const words = frame.valid ? "Valid" : `Invalid: ${errors} ${errors === 1 ? "error" : "errors"}`;
  refill(verdict, [icon(frame.valid ? "check" : "warning"), words]);

  const ordered = [...frame.findings.entries()].sort(([, a], [, b]) => Number(b.error) - Number(a.error));
  const offered = new Set();
  const more = ordered.length - MOST_SHOWN;
  refill(byId("findings"), [
    ...ordered.slice(0, MOST_SHOWN).map(([index, found]) => card(found, index, offered)),
    more > 0 && element("li", { class: "hint" }, `and ${more} more`),
    ...state.warnings.slice(0, MOST_SHOWN).map((text) => element("li", { class: "hint" }, sentence(text))),
    ordered.length === 0 && element("li", { class: "hint" }, "No interaction of the nine classes occurs."),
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
