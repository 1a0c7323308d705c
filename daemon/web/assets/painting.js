// Paints a preview into a bitmap, a little at a time, so that a large one never holds the page up.

const [MOVE, DRAW, PEN, RING, CORNER, FILL, CUT_SHORT] = [0, 1, 2, 3, 4, 5, 6];
const RECORDS_AT_ONCE = 1500;

const css = (rgb) => `#${rgb.toString(16).padStart(6, "0")}`;

export class Preview {
  constructor(records, [width, height]) {
    Object.assign(this, { records, width, height, count: records.length / 3 });
    this.isCutShort = records.at(-3) === CUT_SHORT;
    this.inkUpTo = new Float64Array(this.count);
    for (let i = 0, sum = 0, r = records; i < this.count; i++) {
      const at = 3 * i;
      sum += r[at] === DRAW ? Math.hypot(r[at + 1] - r[at - 2], r[at + 2] - r[at - 1]) : 0;
      this.inkUpTo[i] = sum;
    }
  }

  // How many records are wholly drawn at this share of the ink, and where the pen then is.
  reach(share) {
    if (share >= 1 || share <= 0) {
      return { count: share >= 1 ? this.count : 0 };
    }
    const ink = share * this.inkUpTo.at(-1);
    let [low, high] = [0, this.count];
    while (low < high) {
      const middle = (low + high) >> 1;
      [low, high] = this.inkUpTo[middle] <= ink ? [middle + 1, high] : [low, middle];
    }
    if (low === 0 || low === this.count) {
      return { count: low };
    }
    const part = (ink - this.inkUpTo[low - 1]) / (this.inkUpTo[low] - this.inkUpTo[low - 1]);
    const [x0, y0, , x1, y1] = this.records.subarray(3 * low - 2);
    return { count: low, from: [x0, y0], pen: [x0 + part * (x1 - x0), y0 + part * (y1 - y0)] };
  }
}

// One walk through the records: the faint drawing, the travel, or the ink.
class Pass {
  constructor(context, records, scale, look) {
    Object.assign(this, { context, records, scale, look, next: 0, x: 0, y: 0, shape: new Path2D() });
    this.pen = { colour: "#000", width: 0.3 };
  }

  advance(end) {
    const { context, records, look } = this;
    const stroke = () => {
      context.strokeStyle = look === "ink" ? this.pen.colour : look === "travel" ? "#e8642c" : "#c9ccd2";
      context.lineWidth = Math.max(look === "travel" ? 0 : this.pen.width, 0.8 / this.scale);
      context.stroke();
      context.beginPath();
      context.moveTo(this.x, this.y);
    };
    context.beginPath();
    context.moveTo(this.x, this.y);
    for (const last = Math.min(end, this.next + RECORDS_AT_ONCE); this.next < last; this.next++) {
      const [kind, a, b] = [records[3 * this.next], records[3 * this.next + 1], records[3 * this.next + 2]];
      if (kind <= DRAW) {
        (kind === MOVE) === (look === "travel") ? context.lineTo(a, b) : context.moveTo(a, b);
        [this.x, this.y] = [a, b];
      } else if (kind === PEN) {
        stroke();
        this.pen = { colour: css(a), width: b };
      } else if (look === "ink" && kind === FILL) {
        stroke();
        context.fillStyle = css(a);
        context.fill(this.shape, b ? "nonzero" : "evenodd");
        this.shape = new Path2D();
      } else if (look === "ink" && (kind === RING || kind === CORNER)) {
        kind === RING ? this.shape.moveTo(a, b) : this.shape.lineTo(a, b);
      }
    }
    stroke();
  }
}

// The preview as it looks in one view.
export class Painting {
  constructor(preview, view, [width, height], { showsRest, showsTravel }) {
    Object.assign(this, { preview, view, bitmap: new OffscreenCanvas(width, height) });
    const context = this.bitmap.getContext("2d");
    context.setTransform(view.scale, 0, 0, view.scale, view.x, view.y);
    context.lineCap = context.lineJoin = "round";
    const looks = [showsRest && "rest", showsTravel && "travel", "ink"].filter(Boolean);
    this.passes = looks.map((look) => new Pass(context, preview.records, view.scale, look));
    this.ink = this.passes.at(-1);
  }

  // True when it has caught up with so many records of ink.
  work(inked, deadline) {
    for (const pass of this.passes) {
      const end = pass === this.ink ? inked : this.preview.count;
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
