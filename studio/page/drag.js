// The course of a drag, on a handle or on a number's label.

/** @import { Command } from "./protocol.js" */

import { send } from "./actions.js";
import { look } from "./store.js";

/** A press that moves less than this many pixels is a click. */
const SLOP = 3;

/**
 * Follows a pointer from a press until it is lifted, or Escape is pressed.
 * @param {PointerEvent} press
 * @param {{move: (event: PointerEvent) => void, end?: (isCancelled: boolean) => void, click?: () => void}} on
 */
export function follow(press, on) {
  const listening = new AbortController();
  const options = { signal: listening.signal, capture: true };
  let hasMoved = false;
  /** @param {boolean} isCancelled */
  const finish = (isCancelled) => {
    listening.abort();
    if (hasMoved) on.end?.(isCancelled);
    else if (!isCancelled) on.click?.();
  };
  /** @param {PointerEvent} event */
  const move = (event) => {
    if (event.pointerId !== press.pointerId) return;
    hasMoved ||= Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) > SLOP;
    if (hasMoved) on.move(event);
  };
  /** @param {KeyboardEvent} event */
  const key = (event) => {
    event.stopPropagation();
    if (event.key === "Escape") finish(true);
  };
  addEventListener("pointermove", move, options);
  addEventListener("pointerup", (event) => event.pointerId === press.pointerId && finish(false), options);
  addEventListener("pointercancel", () => finish(true), options);
  addEventListener("keydown", key, options);
}

/**
 * Drags a value. One step is under way at a time, and positions that come meanwhile give way to the latest.
 * @param {PointerEvent} press
 * @param {(event: PointerEvent) => Command} stepFor
 * @param {() => void} click
 */
export function dragValue(press, stepFor, click) {
  /** @type {Command | null} */
  let next = null;
  /** @type {Promise<void> | null} */
  let running = null;
  const run = async () => {
    while (next) {
      const step = next;
      next = null;
      await send(step);
    }
    running = null;
  };
  follow(press, {
    click,
    move(event) {
      next = stepFor(event);
      if (!running) look({ dragging: true });
      running ??= run();
    },
    async end(isCancelled) {
      await running;
      await send({ command: isCancelled ? "show" : "release" });
      look({ dragging: false, held: null });
    },
  });
}
