// Two fingers on a touch screen.

/** @type {Map<number, [number, number]>} */
const fingers = new Map();

export function isPinching() {
  return fingers.size > 1;
}

/**
 * @param {HTMLElement} surface
 * @param {(event: PointerEvent) => [number, number]} pixelOf
 * @param {(from: [number, number], to: [number, number], factor: number) => void} pinch Of the point midway.
 */
export function onPinch(surface, pixelOf, pinch) {
  const grasp = () => {
    const [[ax, ay], [bx, by]] = fingers.values();
    return {
      middle: /** @type {[number, number]} */ ([(ax + bx) / 2, (ay + by) / 2]),
      width: Math.hypot(ax - bx, ay - by) || 1,
    };
  };
  surface.addEventListener(
    "pointerdown",
    (event) => event.pointerType === "touch" && fingers.set(event.pointerId, pixelOf(event)),
  );
  surface.addEventListener("pointermove", (event) => {
    if (!fingers.has(event.pointerId)) return;
    const before = isPinching() && grasp();
    fingers.set(event.pointerId, pixelOf(event));
    if (before) pinch(before.middle, grasp().middle, grasp().width / before.width);
  });
  for (const end of /** @type {const} */ (["pointerup", "pointercancel"])) {
    addEventListener(end, (event) => fingers.delete(event.pointerId));
  }
}
