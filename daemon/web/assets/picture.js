// A drawing as the daemon sends it: its report, its bed and its records.

import { sides } from "./words.js";

export const [MOVE, DRAW, PEN, RING, CORNER, FILL, CUT_SHORT] = [0, 1, 2, 3, 4, 5, 6];

// The daemon counts a plot's progress in millimetres of ink, with these for each stroke and each dot.
const [STROKE_MARK, DOT_MARK] = [0.001, 0.3];

export class Picture {
  constructor(buffer) {
    const start = new Uint8Array(buffer).indexOf(10) + 1;
    const {
      job,
      bed,
      pen_times: times,
      pen_numbers: numbers,
      file,
    } = JSON.parse(new TextDecoder().decode(buffer.slice(0, start)));
    const records = new Float32Array(buffer, start);
    Object.assign(this, { job, bed, file, records, page: sides(job.page), count: records.length / 3 });
    this.penSeconds = new Map(times.map(({ number, seconds }) => [number, seconds]));
    this.warning = records.at(-3) === CUT_SHORT && "Only the first 3 million points are shown here.";
    this.penStarts = [];
    this.marks = new Float64Array(this.count);
    for (let i = 0, mark = 0, r = records; i < this.count; i++) {
      const at = 3 * i;
      if (r[at] === DRAW) {
        mark += Math.hypot(r[at + 1] - r[at - 2], r[at + 2] - r[at - 1]) || (r[at - 3] === MOVE ? DOT_MARK : 0);
      } else if (r[at] === MOVE) {
        mark += STROKE_MARK;
      } else if (r[at] === PEN) {
        this.penStarts.push({ mark, number: numbers[this.penStarts.length] });
      }
      this.marks[i] = mark;
    }
  }

  // The number of the pen that draws at this mark.
  penAt(mark) {
    return this.penStarts.findLast((start) => start.mark <= mark)?.number;
  }

  // How many records are wholly drawn at this mark, and the part of the next that is drawn.
  reach(mark) {
    let [low, high] = [0, this.count];
    while (low < high) {
      const middle = (low + high) >> 1;
      [low, high] = this.marks[middle] <= mark ? [middle + 1, high] : [low, middle];
    }
    if (low === this.count) {
      return { count: low };
    }
    const [x0, y0, kind, x1, y1] = this.records.subarray(3 * low - 2, 3 * low + 3);
    if (kind !== DRAW) {
      return { count: low, from: [x1, y1], pen: [x1, y1] };
    }
    const part = (mark - this.marks[low - 1]) / (this.marks[low] - this.marks[low - 1]);
    return { count: low, from: [x0, y0], pen: [x0 + part * (x1 - x0), y0 + part * (y1 - y0)] };
  }

  // The ink between two marks. Of a long stretch, only the start is given.
  stretch(from, to) {
    const [first, last] = [this.reach(from), this.reach(to)];
    const end = Math.min(last.count, first.count + 20_000);
    const path = new Path2D();
    path.moveTo(...(first.pen ?? [0, 0]));
    for (let i = first.count; i < end; i++) {
      const [kind, x, y] = this.records.subarray(3 * i, 3 * i + 3);
      if (kind <= DRAW) {
        path[kind === MOVE ? "moveTo" : "lineTo"](x, y);
      }
    }
    if (last.pen && end === last.count && this.records[3 * end] === DRAW) {
      path.lineTo(...last.pen);
    }
    return { path, start: first.pen };
  }
}
