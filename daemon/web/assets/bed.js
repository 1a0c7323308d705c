// Where things lie on a bed. Its millimetres are those of a job's `offset`, so y may point up or down.

export function transform(matrix, [x, y]) {
  const point = matrix.transformPoint({ x, y });
  return [point.x, point.y];
}

// A box is its least x and y, and then its greatest.
export function transformBox(matrix, [x0, y0, x1, y1]) {
  const [a, b] = [transform(matrix, [x0, y0]), transform(matrix, [x1, y1])];
  return [Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[0], b[0]), Math.max(a[1], b[1])];
}

// 1 if the bed's y points down, as a page's does, and -1 if it points up. No page is ever mirrored.
export function downwards(bed) {
  const [a, b, c, d] = bed?.page_to_bed ?? [1, 0, 0, 1];
  return Math.sign(a * d - b * c);
}

export const pageToBed = (bed) => new DOMMatrix(bed?.page_to_bed);
export const paperOn = (bed, page) => transformBox(pageToBed(bed), [0, 0, ...page]);

// Undefined while the machine is not connected, or may have lost its position.
export function carriageOn(bed, machine) {
  const isKnown = machine?.carriage.length > 0 && !machine.position_lost && bed?.axes_to_bed.length > 0;
  return isKnown ? transform(new DOMMatrix(bed.axes_to_bed), machine.carriage) : undefined;
}

// Such as "top left corner", or "middle".
export function homeCorner(bed) {
  const [x, y] = transform(new DOMMatrix(bed.axes_to_bed), [0, 0]);
  const [x0, y0, x1, y1] = bed.outline;
  const [across, down] = [(2 * x - x0 - x1) / (x1 - x0), (downwards(bed) * (2 * y - y0 - y1)) / (y1 - y0)];
  return Math.abs(across) < 0.1 ? "middle" : `${down < 0 ? "top" : "bottom"} ${across < 0 ? "left" : "right"} corner`;
}
