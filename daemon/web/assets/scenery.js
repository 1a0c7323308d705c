// Paints what surrounds a drawing: the bed, the paper, the marks and the rulers. All is in pixels.

import { transform, transformBox } from "./bed.js";

export const WHITE = "#ffffff";

export const rulerWidth = () => 22 * devicePixelRatio;

const px = (css) => css * devicePixelRatio;
const sized = ([left, top, right, bottom]) => [left, top, right - left, bottom - top];

export function readColours(element) {
  const style = getComputedStyle(element);
  const names = ["bed", "edge", "panel", "faint", "line", "accent", "busy"];
  return Object.fromEntries(names.map((name) => [name, style.getPropertyValue(`--${name}`)]));
}

// `toCanvas` is from the bed's millimetres, as is `paper`.
export function paintUnder(context, toCanvas, colours, { bed, paper, paperColour }) {
  if (bed) {
    context.fillStyle = colours.bed;
    context.fillRect(...sized(transformBox(toCanvas, bed.outline)));
  }
  if (!paper) {
    return;
  }
  const sheet = sized(transformBox(toCanvas, paper));
  Object.assign(context, { fillStyle: paperColour, strokeStyle: colours.edge, lineWidth: px(1) });
  context.fillRect(...sheet);
  context.strokeRect(...sheet);
  if (bed) {
    // The paper is greyed where the pen cannot reach it.
    const beyond = new Path2D();
    beyond.rect(...sheet);
    beyond.rect(...sized(transformBox(toCanvas, bed.reach)));
    context.save();
    context.clip(beyond, "evenodd");
    context.fillStyle = "#80808038";
    context.fillRect(...sheet);
    context.restore();
  }
}

export function paintReach(context, toCanvas, colours, bed) {
  Object.assign(context, { strokeStyle: colours.edge, lineWidth: px(1) });
  context.setLineDash([px(5), px(4)]);
  // Dashing a line that runs far beyond the canvas would be slow.
  const within = (value, i) =>
    Math.max(-9, Math.min(value, (i % 2 ? context.canvas.height : context.canvas.width) + 9));
  context.strokeRect(...sized(transformBox(toCanvas, bed.reach).map(within)));
  context.setLineDash([]);

  const [x, y] = transform(toCanvas, bed.origin);
  Object.assign(context, { fillStyle: colours.faint, font: `${px(11)}px system-ui, sans-serif`, textAlign: "left" });
  context.beginPath();
  context.arc(x, y, px(3.5), 0, 2 * Math.PI);
  context.fill();
  const [, top, , bottom] = transformBox(toCanvas, bed.outline);
  context.fillText("origin", x + px(11), y + px(y - top < bottom - y ? -5 : 13));
}

// A ring with a cross through it for the pen, or without for a place on the drawing.
export function paintMark(context, [x, y], colour, hasCross) {
  context.beginPath();
  context.arc(x, y, px(7), 0, 2 * Math.PI);
  for (const [dx, dy] of hasCross
    ? [
        [1, 0],
        [-1, 0],
        [0, 1],
        [0, -1],
      ]
    : []) {
    context.moveTo(x + dx * px(3), y + dy * px(3));
    context.lineTo(x + dx * px(12), y + dy * px(12));
  }
  for (const [strokeStyle, width] of [
    ["#fff", 4],
    [colour, 2],
  ]) {
    Object.assign(context, { strokeStyle, lineWidth: px(width) });
    context.stroke();
  }
}

// Calls visit(pixel, label) for each tick of one axis. Only every fifth has a label.
function forEachTick(scale, zero, from, to, visit) {
  const least = px(56) / Math.abs(scale);
  const power = 10 ** Math.floor(Math.log10(least));
  const step = (power * [1, 2, 5, 10].find((factor) => factor * power >= least)) / 5;
  const [first, last] = [from, to].map((pixel) => (pixel - zero) / scale / step).sort((a, b) => a - b);
  for (let i = Math.ceil(first); i <= last; i++) {
    visit(zero + i * step * scale, i % 5 === 0 ? String(Number((i * step).toPrecision(8))) : "");
  }
}

export function paintRulers(context, toCanvas, colours) {
  const { width, height } = context.canvas;
  const size = rulerWidth();
  context.fillStyle = colours.panel;
  context.fillRect(0, 0, width, size);
  context.fillRect(0, 0, size, height);
  Object.assign(context, { fillStyle: colours.faint, font: `${px(10)}px system-ui, sans-serif`, textAlign: "center" });
  context.fillText("mm", size / 2, px(13));
  forEachTick(toCanvas.a, toCanvas.e, size + px(8), width, (x, label) => {
    context.fillRect(x - px(0.5), size - px(label ? 7 : 3), px(1), px(label ? 7 : 3));
    context.fillText(label, x, px(12));
  });
  context.rotate(-Math.PI / 2);
  forEachTick(toCanvas.d, toCanvas.f, size + px(8), height, (y, label) => {
    context.fillRect(-y - px(0.5), size - px(label ? 7 : 3), px(1), px(label ? 7 : 3));
    context.fillText(label, -y, px(12));
  });
  context.resetTransform();
}
