// Sends commands one at a time, and puts the answers into the store.

/** @import { Answer, Command } from "./protocol.js" */

import { request } from "./client.js";
import { element, toast } from "./dom.js";
import { lookForNextRun } from "./reconnect.js";
import { announce, listen, look, store } from "./store.js";

const POLL_MILLISECONDS = 400;
const MOST_MAPPED_IN_A_DRAG = 200;

/** @type {Promise<unknown>} */
let queue = Promise.resolve();

/** @param {Answer} answer */
function accept({ error, notice, state, frame, original, download }) {
  if (original) store.original = original;
  if (frame?.result?.revision != null) store.result = frame.result;
  // A place in the old list of findings means nothing in the new one.
  if (frame) Object.assign(store, { frame, hovered: { ...store.hovered, finding: undefined } });
  if (state) {
    const name = state.selection?.name ?? null;
    if (name !== store.selected) Object.assign(store, { selected: name, active: null, tracks: null });
    if (state.revision !== store.state?.revision) store.cell = null;
    store.state = state;
  }
  if (state || frame) announce(state ? "state" : "frame");
  if (error) toast(error, "error");
  else if (notice) toast(notice, "notice");
  if (download) {
    const href = URL.createObjectURL(download.blob);
    element("a", { href, download: download.name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}

/**
 * @param {Command} command
 * @returns {Promise<Answer | null>} The answer, if it was carried out.
 */
export function send(command) {
  const shows = command.command !== "poll";
  if (shows) look({ waiting: [...store.waiting, command.command] });
  const done = queue.then(async () => {
    const answer = await request(command).catch(() => null);
    if (store.connected !== Boolean(answer)) look({ connected: Boolean(answer) });
    try {
      if (answer) accept(answer);
    } finally {
      if (shows) look({ waiting: store.waiting.slice(1) });
    }
    return answer?.error ? null : answer;
  });
  queue = done.catch(reportError);
  return done;
}

/** @param {string | null} feature */
export function select(feature) {
  return send({ command: "show", selected: feature });
}

/** @param {typeof store.view} view */
export function showView(view) {
  if (store.view !== view) store.result = null;
  look({ view, cell: null, hovered: {}, placing: null });
  return send({ command: "show" });
}

/** With changes pending, the overlay's solid has faces and names that are gone, so it will not do for picking. */
export function showPresentModel() {
  if (store.view === "result" || (store.view === "overlay" && !store.state?.pending)) return;
  showView(store.state?.pending ? "result" : "overlay");
}

/** Asks for ever whether the file has changed. */
export async function watch() {
  if (!store.dragging && store.waiting.length === 0) await send({ command: "poll" });
  if (!store.connected) await lookForNextRun();
  setTimeout(watch, POLL_MILLISECONDS);
}

let mapped = "";
/** What the request that is under way is about, apart from where the handle is. */
let mapping = "";

/** Keeps the active handle's tracks current. They come beside the queue, so that no drag waits for them. */
async function mapTracks() {
  const { selected, state } = store;
  const handle = store.frame?.handles.find(({ key }) => key === store.active);
  const about = JSON.stringify([state?.revision, selected, handle?.key]);
  // A request about anything else cancels that one.
  if (!handle || about === mapping || store.waiting.some((command) => command !== "drag")) return;
  // A large model leaves the machine no time for that in the middle of a drag.
  if (store.dragging && (state?.features.length ?? 0) > MOST_MAPPED_IN_A_DRAG) return;
  // Each track of a planar handle depends on where the handle is along the other.
  const wanted = about + (handle.kind === "planar" ? handle.drives.map(({ value }) => value) : "");
  if (wanted === mapped && store.tracks) return;
  mapping = about;
  const answer = await request({ command: "tracks", handle: handle.key }).catch(() => null);
  if (mapping !== about) return;
  mapping = "";
  // It is asked for again at the next change, and not at once: another page may have cancelled it.
  if (answer?.cancelled) return;
  mapped = wanted;
  const tracks = { key: handle.key, revision: state?.revision, tracks: answer?.tracks ?? [] };
  look(selected === store.selected ? { tracks } : {});
}

listen("look", mapTracks);
