// The drawing on its paper, with pan and zoom. While the view moves, its last bitmap is moved.

import { Painting } from "./painting.js";

const SETTLE_MS = 120;

export class Paper {
  constructor(canvas) {
    Object.assign(this, { canvas, context: canvas.getContext("2d"), progress: 1, showsTravel: false });
    this.pointers = new Map();
    new ResizeObserver(() => this.resize()).observe(canvas);
    canvas.addEventListener("wheel", (event) => this.onWheel(event), { passive: false });
    canvas.addEventListener("keydown", (event) => this.onKey(event));
    canvas.addEventListener("pointermove", (event) => this.onDrag(event));
    canvas.addEventListener("lostpointercapture", (event) => this.pointers.delete(event.pointerId));
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.pointers.set(event.pointerId, this.placeOf(event));
    });
  }

  show(preview, keepsView) {
    this.preview = preview;
    this.shown = keepsView ? this.shown : null;
    keepsView ? this.repaint() : this.fit();
  }

  setProgress(progress) {
    const goesBack = progress < this.progress;
    this.progress = progress;
    goesBack ? this.repaint() : this.schedule();
  }

  setTravel(shows) {
    this.showsTravel = shows;
    this.repaint();
  }

  fit() {
    const { width, height } = this.canvas;
    if (this.preview && width > 0) {
      const scale = 0.92 * Math.min(width / this.preview.width, height / this.preview.height);
      const [x, y] = [width - scale * this.preview.width, height - scale * this.preview.height];
      this.fittingScale = scale;
      this.view = { scale, x: x / 2, y: y / 2 };
      this.repaint();
    }
  }

  zoom(wanted, [x, y] = [this.canvas.width / 2, this.canvas.height / 2]) {
    if (this.view) {
      const scale = Math.min(Math.max(this.view.scale * wanted, this.fittingScale / 2), this.fittingScale * 300);
      const factor = scale / this.view.scale;
      this.move({ scale, x: x + (this.view.x - x) * factor, y: y + (this.view.y - y) * factor });
    }
  }

  pan(dx, dy) {
    if (this.view) {
      this.move({ ...this.view, x: this.view.x + dx, y: this.view.y + dy });
    }
  }

  move(view) {
    this.view = view;
    this.painting = null;
    clearTimeout(this.settling);
    this.settling = setTimeout(() => this.repaint(), SETTLE_MS);
    this.schedule();
  }

  resize() {
    this.canvas.width = this.canvas.clientWidth * devicePixelRatio;
    this.canvas.height = this.canvas.clientHeight * devicePixelRatio;
    this.fit();
  }

  repaint() {
    const { width, height } = this.canvas;
    if (this.preview && this.view && width > 0 && height > 0) {
      const looks = { showsRest: this.progress < 1, showsTravel: this.showsTravel };
      this.painting = new Painting(this.preview, this.view, [width, height], looks);
      this.schedule();
    }
  }

  schedule() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      if (this.view) {
        this.draw();
      }
    });
  }

  draw() {
    const { context, view, preview, canvas } = this;
    const reach = preview.reach(this.progress);
    const isDone = this.painting?.work(reach.count, performance.now() + 6) ?? true;
    this.shown = (isDone && this.painting) || this.shown || this.painting;
    canvas.ariaBusy = String(!isDone || !this.painting);
    if (!isDone) {
      this.schedule();
    }

    context.reset();
    context.fillStyle = "#fff";
    context.fillRect(view.x, view.y, preview.width * view.scale, preview.height * view.scale);
    if (this.shown) {
      const factor = view.scale / this.shown.view.scale;
      context.setTransform(factor, 0, 0, factor, view.x - factor * this.shown.view.x, view.y - factor * this.shown.view.y);
      context.drawImage(this.shown.bitmap, 0, 0);
    }
    if (reach.pen && this.shown) {
      this.drawPen(reach, this.shown.ink.pen);
    }
  }

  drawPen({ from, pen }, { colour, width }) {
    const { context, view } = this;
    context.setTransform(view.scale, 0, 0, view.scale, view.x, view.y);
    Object.assign(context, { strokeStyle: colour, lineWidth: Math.max(width, 0.8 / view.scale), lineCap: "round" });
    context.moveTo(...from);
    context.lineTo(...pen);
    context.stroke();
    context.beginPath();
    context.arc(...pen, (6 * devicePixelRatio) / view.scale, 0, 2 * Math.PI);
    Object.assign(context, { strokeStyle: "#c8401e", lineWidth: (2 * devicePixelRatio) / view.scale });
    context.stroke();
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
      0: () => this.fit(),
    }[event.key];
    if (action && !event.ctrlKey && !event.metaKey && !event.altKey) {
      event.preventDefault();
      action();
    }
  }
}
