// Pans and zooms a canvas, by mouse, touch and keyboard.

import { preventFlings } from "./dom.js";

export class Viewport {
  // `onMove` is called after each change, and `fit` for the key 0.
  constructor(canvas, { onMove, fit }) {
    Object.assign(this, { canvas, onMove, onFit: fit, scale: 1, x: 0, y: 0, fittingScale: 1, pointers: new Map() });
    preventFlings(canvas);
    canvas.addEventListener("wheel", (event) => this.onWheel(event), { passive: false });
    canvas.addEventListener("keydown", (event) => this.onKey(event));
    canvas.addEventListener("pointermove", (event) => this.onDrag(event));
    canvas.addEventListener("lostpointercapture", (event) => this.pointers.delete(event.pointerId));
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.pointers.set(event.pointerId, this.placeOf(event));
    });
  }

  // From millimetres, with y down, to the canvas's pixels.
  get matrix() {
    return new DOMMatrix([this.scale, 0, 0, this.scale, this.x, this.y]);
  }

  // `inset` pixels at the left and the top are kept free.
  fit([left, top, right, bottom], inset) {
    const [width, height] = [this.canvas.width - inset, this.canvas.height - inset];
    this.scale = this.fittingScale = 0.88 * Math.min(width / (right - left), height / (bottom - top));
    this.x = inset + (width - this.scale * (left + right)) / 2;
    this.y = inset + (height - this.scale * (top + bottom)) / 2;
  }

  zoom(wanted, [x, y] = [this.canvas.width / 2, this.canvas.height / 2]) {
    const scale = Math.min(Math.max(this.scale * wanted, this.fittingScale / 2), this.fittingScale * 300);
    const factor = scale / this.scale;
    Object.assign(this, { scale, x: x + (this.x - x) * factor, y: y + (this.y - y) * factor });
    this.onMove();
  }

  pan(dx, dy) {
    this.x += dx;
    this.y += dy;
    this.onMove();
  }

  placeOf(event) {
    return [event.offsetX * devicePixelRatio, event.offsetY * devicePixelRatio];
  }

  onWheel(event) {
    event.preventDefault();
    this.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), this.placeOf(event));
  }

  // One finger pans, and two zoom.
  onDrag(event) {
    const before = this.pointers.get(event.pointerId);
    if (!before) {
      return;
    }
    const now = this.placeOf(event);
    const other = [...this.pointers.values()].find((place) => place !== before);
    this.pointers.set(event.pointerId, now);
    if (other) {
      const gap = ([x, y]) => Math.hypot(x - other[0], y - other[1]) || 1;
      this.zoom(gap(now) / gap(before), other);
    } else {
      this.pan(now[0] - before[0], now[1] - before[1]);
    }
  }

  onKey(event) {
    const step = this.canvas.width / 10;
    const action = {
      ArrowLeft: () => this.pan(step, 0),
      ArrowRight: () => this.pan(-step, 0),
      ArrowUp: () => this.pan(0, step),
      ArrowDown: () => this.pan(0, -step),
      "+": () => this.zoom(1.5),
      "=": () => this.zoom(1.5),
      "-": () => this.zoom(1 / 1.5),
      0: this.onFit,
    }[event.key];
    if (action && !event.ctrlKey && !event.metaKey && !event.altKey) {
      event.preventDefault();
      action();
    }
  }
}
