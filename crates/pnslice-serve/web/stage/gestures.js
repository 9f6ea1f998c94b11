// Taps, drags, pinches, the wheel and the arrow keys on a picture.

/** A pointer that has moved no further than this has tapped. */
const SLACK = 5;

/**
 * @typedef {object} Drag What happens to something that was grabbed. Points are the picture's.
 * @property {(to: Point) => void} move
 * @property {(to: Point, over: Element | null) => void} drop
 * @property {() => void} cancel
 *
 * @typedef {object} Handlers
 * @property {(target: Element, at: Point, how: {adds: boolean, isByKey: boolean}) => void} tap Shift `adds`.
 * @property {(target: Element, at: Point, adds: boolean) => Drag | null} [grab] Without a drag, the picture pans.
 * @property {(right: number, down: number) => boolean} [nudge] Whether it took an arrow key.
 */

/** @type {(event: MouseEvent) => Point} */
const pointOf = ({ clientX, clientY }) => [clientX, clientY];
/** @type {(a: Point, b: Point) => number} */
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** @param {import("./viewport.js").Viewport} viewport @param {Handlers} handlers */
export function listen(viewport, handlers) {
  const { canvas } = viewport;
  /** @type {Map<number, Point>} */
  const pointers = new Map();
  /** @type {{target: Element, start: Point, hasMoved: boolean, pans: boolean, drag: Drag | null} | null} */
  let gesture = null;

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button > 1 || !(event.target instanceof Element)) return;
    pointers.set(event.pointerId, pointOf(event));
    canvas.setPointerCapture(event.pointerId);
    // A second finger makes it a pinch.
    gesture?.drag?.cancel();
    gesture = {
      target: event.target,
      start: pointOf(event),
      hasMoved: pointers.size > 1,
      pans: event.button === 1 || event.altKey,
      drag: null,
    };
  });

  canvas.addEventListener("pointermove", (event) => {
    const [last, now] = [pointers.get(event.pointerId), pointOf(event)];
    if (!last || !gesture || (!gesture.hasMoved && distance(now, gesture.start) <= SLACK)) return;
    if (!gesture.hasMoved && !gesture.pans)
      gesture.drag = handlers.grab?.(gesture.target, viewport.toPicture(gesture.start), event.shiftKey) ?? null;
    gesture.hasMoved = true;
    pointers.set(event.pointerId, now);
    if (gesture.drag) return gesture.drag.move(viewport.toPicture(now));
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    viewport.hold(true);
    viewport.pan((last[0] - now[0]) / pointers.size, (last[1] - now[1]) / pointers.size);
    if (other)
      viewport.zoom(distance(now, other) / (distance(last, other) || 1), [
        (now[0] + other[0]) / 2,
        (now[1] + other[1]) / 2,
      ]);
  });

  /** @param {PointerEvent} event */
  const lift = (event) => {
    if (!pointers.delete(event.pointerId) || !gesture || pointers.size) return;
    const [{ target, hasMoved, drag }, at] = [gesture, viewport.toPicture(pointOf(event))];
    gesture = null;
    viewport.hold(false);
    if (event.type === "pointercancel") drag?.cancel();
    else if (drag) drag.drop(at, document.elementFromPoint(...pointOf(event)));
    else if (!hasMoved && event.button === 0) handlers.tap(target, at, { adds: event.shiftKey, isByKey: false });
  };
  canvas.addEventListener("pointerup", lift);
  canvas.addEventListener("pointercancel", lift);

  /** A pinch on a touchpad comes as small turns of the wheel, with Control. @param {WheelEvent} event */
  const wheel = (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : event.ctrlKey && Math.abs(event.deltaY) < 50 ? 5 : 1);
    viewport.zoom(Math.exp(-pixels / 500), pointOf(event));
  };
  canvas.addEventListener("wheel", wheel, { passive: false });

  canvas.addEventListener("keydown", (event) => {
    const arrow = (/** @type {number} */ right, /** @type {number} */ down) => () =>
      handlers.nudge?.(right, down) || viewport.pan(60 * right, 60 * down);
    const tap = () =>
      event.target instanceof Element &&
      handlers.tap(event.target, [viewport.view.x, viewport.view.y], { adds: event.shiftKey, isByKey: true });
    /** @type {Record<string, (() => unknown) | undefined>} */
    const keys = {
      ArrowLeft: arrow(-1, 0),
      ArrowRight: arrow(1, 0),
      ArrowUp: arrow(0, -1),
      ArrowDown: arrow(0, 1),
      "+": () => viewport.zoom(1.25),
      "=": () => viewport.zoom(1.25),
      "-": () => viewport.zoom(0.8),
      0: () => viewport.fit(),
      Enter: tap,
      " ": tap,
    };
    const action = keys[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
}
