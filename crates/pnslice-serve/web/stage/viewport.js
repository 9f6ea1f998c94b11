// Which part of a picture is on show.

const MOST_ZOOM = 4;

export class Viewport {
  /** @param {HTMLElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
    /** @type {SVGSVGElement | null} */
    this.svg = null;
    this.bounds = { x: 0, y: 0, width: 1, height: 1 };
    // The point of the picture at the middle of the canvas, and the pixels for each of its units.
    this.view = { x: 0, y: 0, scale: 1 };
    /** The view that the picture was last drawn for, and whether a pointer is moving it from there. */
    this.drawn = this.view;
    this.isHeld = false;
    /** Until the user moves it, the picture fills the canvas whatever its size. */
    this.isFitted = true;
    new ResizeObserver(() => (this.isFitted ? this.fit() : this.apply())).observe(canvas);
  }

  /** @param {SVGSVGElement | null} svg @param {boolean} stays Whether the view stays where it is. */
  show(svg, stays = false) {
    this.hold(false);
    this.svg = svg;
    if (!svg) return this.canvas.replaceChildren();
    const { x, y, width, height } = svg.viewBox.baseVal;
    this.bounds = { x, y, width, height };
    this.isFitted = !stays;
    if (stays) this.apply();
    else this.fit();
    // The picture enters the page with its view set, or else the browser would lay it out twice.
    this.canvas.replaceChildren(svg);
  }

  fitting() {
    const { width, height } = this.bounds;
    return Math.min(this.canvas.clientWidth / width, this.canvas.clientHeight / height, 1.4) * 0.96 || 1;
  }

  fit() {
    const { x, y, width, height } = this.bounds;
    this.view = { x: x + width / 2, y: y + height / 2, scale: this.fitting() };
    this.isFitted = true;
    this.apply();
  }

  /** The point of the picture under a point of the window. @param {Point} at @returns {Point} */
  toPicture([left, top]) {
    const [box, { x, y, scale }] = [this.canvas.getBoundingClientRect(), this.view];
    return [x + (left - box.x - box.width / 2) / scale, y + (top - box.y - box.height / 2) / scale];
  }

  /** @param {number} factor @param {Point} [about] A point of the window; by default the canvas's middle. */
  zoom(factor, about) {
    const { x, y, scale: before } = this.view;
    const [fixedX, fixedY] = about ? this.toPicture(about) : [x, y];
    const scale = Math.max(Math.min(before, this.fitting() / 2), Math.min(MOST_ZOOM, before * factor));
    this.moveTo({ x: fixedX + ((x - fixedX) * before) / scale, y: fixedY + ((y - fixedY) * before) / scale, scale });
  }

  /** @param {number} right @param {number} down */
  pan(right, down) {
    const { x, y, scale } = this.view;
    this.moveTo({ x: x + right / scale, y: y + down / scale, scale });
  }

  /** Brings a point into view at a readable size, unless it is there already. @param {Point} at */
  reveal([x, y]) {
    const { view } = this;
    if (view.scale >= 0.4 && this.shows([x, y])) return;
    this.moveTo({ x, y, scale: Math.max(view.scale, 0.9) });
  }

  /** Whether a point of the picture is in sight. @param {Point} at */
  shows([x, y]) {
    const { view, canvas } = this;
    const isNear = (/** @type {number} */ offset, /** @type {number} */ room) =>
      Math.abs(offset) * view.scale < room / 2 - 12;
    return isNear(x - view.x, canvas.clientWidth) && isNear(y - view.y, canvas.clientHeight);
  }

  /** @param {typeof this.view} view */
  moveTo(view) {
    this.view = view;
    this.isFitted = false;
    this.apply();
  }

  /** While it is held, the browser slides the pixels that it has, which is much faster than drawing. @param {boolean} isHeld */
  hold(isHeld) {
    if (isHeld === this.isHeld) return;
    this.isHeld = isHeld;
    this.canvas.classList.toggle("held", isHeld);
    if (!isHeld) this.apply();
  }

  apply() {
    const { x, y, scale } = this.view;
    if (!this.svg) return;
    if (this.isHeld) {
      const [right, down] = [(this.drawn.x - x) * scale, (this.drawn.y - y) * scale];
      this.svg.style.transform = `translate(${right}px, ${down}px) scale(${scale / this.drawn.scale})`;
      return;
    }
    const [width, height] = [this.canvas.clientWidth / scale, this.canvas.clientHeight / scale];
    this.drawn = this.view;
    this.canvas.style.setProperty("--scale", String(scale));
    this.svg.style.transform = "";
    this.svg.setAttribute("viewBox", `${x - width / 2} ${y - height / 2} ${width} ${height}`);
  }
}
