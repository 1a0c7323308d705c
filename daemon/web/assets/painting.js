// Paints a picture into a bitmap, a little at a time, so that a large one never holds the page up.

import { CORNER, DRAW, FILL, MOVE, PEN, RING } from "./picture.js";

const RECORDS_AT_ONCE = 1500;
const FIXED_COLOURS = { travel: "#e8642c", cut: "#e0162b" };

// In pixels of the canvas: a thin line, and the least that a pen gets, so that no ink is invisible.
const [THIN_PX, FAINTEST_PX] = [0.8, 0.25];
const MOST_PIXELS = 4096 * 4096; // Safari on a phone makes no larger bitmap

const css = (rgb) => `#${rgb.toString(16).padStart(6, "0")}`;

// An opaque mixture, so that strokes which cross do not get darker.
function faded(rgb, paper) {
  const ground = parseInt(paper.slice(1), 16);
  const mix = (shift) => Math.round(0.27 * ((rgb >> shift) & 255) + 0.73 * ((ground >> shift) & 255)) << shift;
  return css(mix(16) | mix(8) | mix(0));
}

// One walk through the records: the faint drawing, the travel, the ink that is cut, or the ink.
class Pass {
  constructor(context, records, look, { scale, isThin, paperColour, clip }) {
    Object.assign(this, { context, records, look, scale, isThin, paperColour, clip });
    Object.assign(this, { next: 0, x: 0, y: 0, shape: new Path2D() });
    this.takePen(0, 0.3);
  }

  takePen(rgb, width) {
    const colour = FIXED_COLOURS[this.look] ?? (this.look === "rest" ? faded(rgb, this.paperColour) : css(rgb));
    const isThin = this.isThin || this.look === "travel";
    const least = isThin || this.look === "cut" ? THIN_PX : FAINTEST_PX;
    this.pen = { colour, width: Math.max(isThin ? 0 : width, least / this.scale) };
  }

  advance(end) {
    const { context, records, look } = this;
    const stroke = () => {
      context.strokeStyle = this.pen.colour;
      context.lineWidth = this.pen.width;
      context.stroke();
      context.beginPath();
      context.moveTo(this.x, this.y);
    };
    context.save();
    if (this.clip) {
      context.clip(this.clip, "evenodd");
    }
    context.beginPath();
    context.moveTo(this.x, this.y);
    for (const last = Math.min(end, this.next + RECORDS_AT_ONCE); this.next < last; this.next++) {
      const [kind, a, b] = [records[3 * this.next], records[3 * this.next + 1], records[3 * this.next + 2]];
      if (kind <= DRAW) {
        if ((kind === MOVE) === (look === "travel")) {
          context.lineTo(a, b);
        } else {
          context.moveTo(a, b);
        }
        [this.x, this.y] = [a, b];
      } else if (kind === PEN) {
        stroke();
        this.takePen(a, b);
      } else if (look === "ink" && kind === FILL) {
        stroke();
        context.fillStyle = css(a);
        context.fill(this.shape, b ? "nonzero" : "evenodd");
        this.shape = new Path2D();
      } else if (look === "ink" && (kind === RING || kind === CORNER)) {
        if (kind === RING) {
          this.shape.moveTo(a, b);
        } else {
          this.shape.lineTo(a, b);
        }
      }
    }
    stroke();
    context.restore();
  }
}

// The part of the page that is drawn, and the rest.
function clipsOf({ bed, page }) {
  const [left, top, right, bottom] = bed.drawn;
  const inside = new Path2D();
  inside.rect(left, top, right - left, bottom - top);
  const outside = new Path2D(inside);
  outside.rect(-9, -9, page[0] + 18, page[1] + 18);
  return { inside, outside };
}

// A browser draws a line of under a pixel as a translucent one of a whole pixel. Side by side, such
// lines never add up to full ink, and a solid fill looks grey. So the bitmap is made finer than the
// canvas, until the thinnest pen is wider than its pixels.
function finenessFor({ job }, scale, pixels) {
  const thinnest = job.pens.reduce((least, { width }) => Math.min(least, width), Infinity) * scale;
  const affordable = [1, 2, 4].filter((times) => times === 1 || times * times * pixels <= MOST_PIXELS);
  return affordable.find((times) => times * thinnest > 1) ?? affordable.at(-1);
}

// The picture as it looks in one view. `toCanvas` takes its page to the canvas, and `matrix` to the bitmap.
export class Painting {
  constructor(picture, toCanvas, [width, height], { showsRest, showsTravel, isThin, paperColour }) {
    const scale = Math.hypot(toCanvas.a, toCanvas.b);
    const fineness = isThin ? 1 : finenessFor(picture, scale, width * height);
    const matrix = new DOMMatrix().scale(fineness).multiply(toCanvas);
    Object.assign(this, { picture, matrix, bitmap: new OffscreenCanvas(fineness * width, fineness * height) });
    const context = this.bitmap.getContext("2d");
    context.setTransform(matrix);
    context.lineCap = context.lineJoin = "round";
    const { inside, outside } = picture.bed && picture.job.cut_mm > 0 ? clipsOf(picture) : {};
    const looks = [showsRest && "rest", showsTravel && "travel", outside && "cut", "ink"].filter(Boolean);
    const clips = { rest: inside, cut: outside, ink: inside };
    this.passes = looks.map(
      (look) => new Pass(context, picture.records, look, { scale, isThin, paperColour, clip: clips[look] }),
    );
    this.ink = this.passes.at(-1);
  }

  // True when it has caught up with so many records of ink.
  work(inked, deadline) {
    for (const pass of this.passes) {
      const end = pass === this.ink ? inked : this.picture.count;
      for (let turns = 0; pass.next < end; turns++) {
        // A canvas only notes what it is to draw, so the clock alone would let too much pile up.
        if (turns >= 6 || performance.now() > deadline) {
          return false;
        }
        pass.advance(end);
      }
    }
    return true;
  }
}
