// The course of a drag, on a handle or on a number's label.

/** @import { Command } from "./protocol.js" */

import { send } from "./actions.js";
import { look, store } from "./store.js";

/** A press that moves less than this many pixels is a click. */
const SLOP = 3;
/** After a pause this long, a step that went unchecked is checked. */
const REST_MILLISECONDS = 150;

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
  let resting = 0;
  const run = async () => {
    while (next) {
      const step = next;
      next = null;
      const answer = await send(step);
      if (answer?.frame?.unchecked && step.hurries && !next)
        resting = setTimeout(() => take({ ...step, hurries: false }), REST_MILLISECONDS);
    }
    running = null;
  };
  /** @param {Command} step */
  const take = (step) => {
    clearTimeout(resting);
    next = step;
    running ??= run();
  };
  follow(press, {
    click,
    move(event) {
      const step = { ...stepFor(event), hurries: store.view !== "cells" };
      if (!store.dragging) look({ dragging: true });
      take(step);
    },
    async end(isCancelled) {
      await running;
      clearTimeout(resting);
      await send({ command: isCancelled ? "show" : "release" });
      look({ dragging: false, held: null });
    },
  });
}
