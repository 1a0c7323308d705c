// The drawing on its paper, on the bed. While the view or the paper moves, the last bitmap is moved.

import { downwards, pageToBed, paperOn, transform, transformBox } from "./bed.js";
import { byId, hexColour } from "./dom.js";
import { Painting } from "./painting.js";
import { paintMark, paintReach, paintRulers, paintUnder, readColours, rulerWidth, WHITE } from "./scenery.js";
import { Viewport } from "./viewport.js";

const SETTLE_MS = 120;

class Stage {
  constructor(canvas) {
    Object.assign(this, { canvas, context: canvas.getContext("2d"), scene: {}, shift: [0, 0] });
    this.looks = { showsTravel: false, isThin: false };
    this.viewport = new Viewport(canvas, { onMove: () => this.moved(), fit: () => this.fit() });
    this.colours = readColours(canvas);
    this.afterDrawing = () => {};
    new ResizeObserver(() => this.resize()).observe(canvas);
    matchMedia("(prefers-color-scheme: dark)").onchange = () => {
      this.colours = readColours(canvas);
      this.schedule();
    };
  }

  // `subject` says what is shown; the view is kept while that and the bed's size stay the same.
  // `mark` is how much ink is drawn, and `resumeMark` where the plot would go on.
  show({ subject, picture, bed = picture?.bed, paperColour: given, mark = Infinity, resumeMark, carriage }) {
    const paperColour = hexColour(given || WHITE);
    const old = this.scene;
    const frame = String([subject, bed?.outline, picture?.page]);
    this.scene = { frame, picture, bed, paperColour, mark, resumeMark, carriage };
    this.shift = picture === old.picture ? this.shift : [0, 0];
    if (frame !== old.frame) {
      this.shown = null;
      this.fit();
    } else if (picture !== old.picture || paperColour !== old.paperColour || mark < old.mark) {
      this.repaint();
    } else {
      this.schedule();
    }
  }

  setLooks(changes) {
    Object.assign(this.looks, changes);
    this.repaint();
  }

  // Shows the paper so far from where the picture has it, until the next picture comes.
  shiftPaper(by) {
    this.shift = by;
    this.schedule();
  }

  get bedToCanvas() {
    return this.viewport.matrix.scale(1, downwards(this.scene.bed));
  }

  get pageToCanvas() {
    return this.bedToCanvas.translate(...this.shift).multiply(pageToBed(this.scene.bed));
  }

  // On the bed.
  get paper() {
    const { picture, bed } = this.scene;
    return picture && paperOn(bed, picture.page).map((mm, i) => mm + this.shift[i % 2]);
  }

  fit() {
    this.isFitted = true;
    const boxes = [this.scene.bed?.outline, this.paper].filter(Boolean);
    if (boxes.length > 0 && this.canvas.width > 0) {
      const all = [0, 1, 2, 3].map((i) => (i < 2 ? Math.min : Math.max)(...boxes.map((box) => box[i])));
      this.viewport.fit(transformBox(new DOMMatrix().scale(1, downwards(this.scene.bed)), all), rulerWidth());
    }
    this.repaint();
  }

  moved() {
    this.isFitted = false;
    this.painting = null;
    clearTimeout(this.settling);
    this.settling = setTimeout(() => this.repaint(), SETTLE_MS);
    this.schedule();
  }

  resize() {
    this.canvas.width = this.canvas.clientWidth * devicePixelRatio;
    this.canvas.height = this.canvas.clientHeight * devicePixelRatio;
    if (this.isFitted) {
      this.fit();
    } else {
      this.repaint();
    }
  }

  repaint() {
    const { width, height } = this.canvas;
    const { picture, mark, paperColour } = this.scene;
    const looks = { ...this.looks, showsRest: mark !== Infinity, paperColour };
    this.painting =
      picture && width > 0 && height > 0 && new Painting(picture, this.pageToCanvas, [width, height], looks);
    this.canvas.ariaBusy = "true";
    this.schedule();
  }

  schedule() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      this.draw();
    });
  }

  draw() {
    const { context, colours, bedToCanvas, paper } = this;
    const { picture, bed, paperColour, carriage } = this.scene;
    context.reset();
    if (!picture && !bed) {
      return;
    }
    paintUnder(context, bedToCanvas, colours, { bed, paper, paperColour });
    if (picture) {
      this.drawInk();
    } else {
      this.canvas.ariaBusy = "false";
    }
    if (bed) {
      paintReach(context, bedToCanvas, colours, bed);
    }
    if (carriage) {
      paintMark(context, transform(bedToCanvas, carriage), colours.accent, true);
    }
    this.drawResuming();
    paintRulers(context, bedToCanvas, colours);
    this.afterDrawing();
  }

  drawInk() {
    const { context, pageToCanvas } = this;
    const reach = this.scene.picture.reach(this.scene.mark);
    const isDone = this.painting ? this.painting.work(reach.count, performance.now() + 6) : true;
    this.shown = (isDone && this.painting) || this.shown || this.painting;
    this.canvas.ariaBusy = String(!isDone || !this.painting);
    if (!isDone) {
      this.schedule();
    }
    if (!this.shown) {
      return;
    }
    context.setTransform(pageToCanvas.multiply(this.shown.matrix.inverse()));
    context.imageSmoothingQuality = "medium"; // "low" would skip pixels of a finer bitmap
    context.drawImage(this.shown.bitmap, 0, 0);
    if (reach.pen && reach.from !== reach.pen && this.scene.mark > 0) {
      const { colour, width } = this.shown.ink.pen;
      context.setTransform(pageToCanvas);
      Object.assign(context, { strokeStyle: colour, lineWidth: width, lineCap: "round" });
      context.beginPath();
      context.moveTo(...reach.from);
      context.lineTo(...reach.pen);
      context.stroke();
    }
    context.resetTransform();
  }

  // Marks where the plot will go on, and the ink that it will draw again.
  drawResuming() {
    const { context, pageToCanvas } = this;
    const { picture, mark, resumeMark } = this.scene;
    const { path, start } = picture && resumeMark !== undefined ? picture.stretch(resumeMark, mark) : {};
    if (start) {
      context.setTransform(pageToCanvas);
      const lineWidth = (5 * devicePixelRatio) / this.viewport.scale;
      Object.assign(context, { strokeStyle: "#2f7bff66", lineWidth, lineCap: "round", lineJoin: "round" });
      context.stroke(path);
      context.resetTransform();
      paintMark(context, transform(pageToCanvas, start), "#1f62e0", false);
    }
  }
}

export const stage = new Stage(byId("paper"));

byId("travel").onchange = ({ target }) => stage.setLooks({ showsTravel: target.checked });
byId("thin").onchange = ({ target }) => stage.setLooks({ isThin: target.checked });
byId("zoom-in").onclick = () => stage.viewport.zoom(1.5);
byId("zoom-out").onclick = () => stage.viewport.zoom(1 / 1.5);
byId("zoom-fit").onclick = () => stage.fit();
