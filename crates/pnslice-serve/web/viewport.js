// Panning and zooming the picture, by pointer and by keyboard.

const MOST_ZOOM = 4;

export class Viewport {
  constructor(canvas) {
    this.canvas = canvas;
    this.svg = null;
    // The point of the picture at the middle of the canvas, and the pixels for each of its units.
    this.view = { x: 0, y: 0, scale: 1 };
    new ResizeObserver(() => this.apply()).observe(canvas);
    canvas.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    canvas.addEventListener("pointerdown", (event) => this.drag(event));
    canvas.addEventListener("keydown", (event) => this.key(event));
    // The click that ends a drag must not pick a node.
    canvas.addEventListener("click", (event) => this.dragged && event.stopImmediatePropagation(), true);
  }

  show(svg) {
    this.svg = svg;
    this.canvas.replaceChildren(...(svg ? [svg] : []));
    if (!svg) return;
    const { x, y, width, height } = svg.viewBox.baseVal;
    this.bounds = { x, y, width, height };
    this.fit();
  }

  fit() {
    if (!this.svg) return;
    const { x, y, width, height } = this.bounds;
    const scale = Math.min(this.canvas.clientWidth / width, this.canvas.clientHeight / height, 1.6) * 0.96;
    this.least = scale / 2;
    this.view = { x: x + width / 2, y: y + height / 2, scale };
    this.apply();
  }

  /** Zooms about a point, given in pixels from the middle. */
  zoom(factor, dx = 0, dy = 0) {
    const { x, y, scale: before } = this.view;
    const scale = Math.max(this.least, Math.min(MOST_ZOOM, before * factor));
    this.view = { x: x + dx / before - dx / scale, y: y + dy / before - dy / scale, scale };
    this.apply();
  }

  pan(dx, dy) {
    this.view.x += dx / this.view.scale;
    this.view.y += dy / this.view.scale;
    this.apply();
  }

  /** Brings a node into view at a readable size, unless it is there already. */
  reveal(node) {
    const { e: x, f: y } = node.transform.baseVal[0].matrix;
    const { view, canvas } = this;
    const near = (offset, room) => Math.abs(offset) * view.scale < room / 2 - 30;
    if (view.scale >= 0.6 && near(x - view.x, canvas.clientWidth) && near(y - view.y, canvas.clientHeight)) return;
    this.view = { x, y, scale: Math.max(view.scale, 0.9) };
    this.apply();
  }

  apply() {
    const { x, y, scale } = this.view;
    const [width, height] = [this.canvas.clientWidth / scale, this.canvas.clientHeight / scale];
    this.canvas.style.setProperty("--scale", scale);
    this.svg?.setAttribute("viewBox", `${x - width / 2} ${y - height / 2} ${width} ${height}`);
  }

  wheel(event) {
    event.preventDefault();
    const box = this.canvas.getBoundingClientRect();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    this.zoom(Math.exp(-pixels / 500), event.clientX - box.x - box.width / 2, event.clientY - box.y - box.height / 2);
  }

  drag(down) {
    let last = down;
    this.dragged = false;
    const dragging = new AbortController();
    const move = (event) => {
      this.dragged ||= Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > 4;
      if (!this.dragged) return;
      this.pan(last.clientX - event.clientX, last.clientY - event.clientY);
      last = event;
    };
    addEventListener("pointermove", move, { signal: dragging.signal });
    for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => dragging.abort(), { signal: dragging.signal });
  }

  key(event) {
    const action = {
      ArrowLeft: () => this.pan(-60, 0),
      ArrowRight: () => this.pan(60, 0),
      ArrowUp: () => this.pan(0, -60),
      ArrowDown: () => this.pan(0, 60),
      "+": () => this.zoom(1.25),
      "=": () => this.zoom(1.25),
      "-": () => this.zoom(0.8),
      0: () => this.fit(),
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }
}
