// Times small calls of the JavaScript module, beside writing their SVG from template strings.
// It takes a console's link and a scratch file, and prints the best times in milliseconds as JSON.

import { writeFileSync } from "node:fs";

import { connect } from "../../clients/js/plotd.js";

const CALLS = 50_000;
const ROUNDS = 9;

const fixed = (number) => number.toFixed(3);
const KINDS = {
  polyline: {
    draw: (job, [x, y]) => job.polyline([[x, y], [x + 1, y + 2]]),
    markup: ([x, y]) => `<path d="M${fixed(x)} ${fixed(y)}L${fixed(x + 1)} ${fixed(y + 2)}"/>\n`,
  },
  rect: {
    draw: (job, [x, y, size]) => job.rect(x, y, size, size),
    markup: ([x, y, size]) =>
      `<rect x="${fixed(x)}" y="${fixed(y)}" width="${fixed(size)}" height="${fixed(size)}"/>\n`,
  },
  circle: {
    draw: (job, [x, y, size]) => job.circle(x, y, size),
    markup: ([x, y, size]) => `<circle cx="${fixed(x)}" cy="${fixed(y)}" r="${fixed(size)}"/>\n`,
  },
};

const [link, scratchFile] = process.argv.slice(2);
const shapes = Array.from({ length: CALLS }, (_, i) => [105 + 90 * Math.sin(i), 148 + 130 * Math.sin(7 * i), 0.3]);
const client = await connect(link);

async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

async function drawAll(draw) {
  const job = await client.job("svg", { page: "a4" });
  shapes.forEach((shape) => draw(job, shape));
  const { strokes } = await job.end();
  if (strokes !== CALLS) {
    throw new Error(`${strokes} strokes were drawn`);
  }
}

const best = {};
for (const [kind, { draw, markup }] of Object.entries(KINDS)) {
  const [drawing, writing] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    drawing.push(await timed(() => drawAll(draw)));
    writing.push(await timed(() => writeFileSync(scratchFile, shapes.map(markup).join(""))));
  }
  best[kind] = [Math.min(...drawing), Math.min(...writing)];
}
client.close();
console.log(JSON.stringify(best));
