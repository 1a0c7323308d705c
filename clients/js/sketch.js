// An example: draw with the mouse or a finger, and the pen follows.

import { connect } from "./plotd.js";

const PAGE = "148x105";
const PIXELS_A_MM = 10;

const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const link = /** @type {HTMLInputElement} */ (byId("link"));
const device = /** @type {HTMLSelectElement} */ (byId("device"));
const finish = /** @type {HTMLButtonElement} */ (byId("finish"));
const resume = /** @type {HTMLButtonElement} */ (byId("resume"));
const sheet = /** @type {HTMLCanvasElement} */ (byId("sheet"));
const ink = /** @type {CanvasRenderingContext2D} */ (sheet.getContext("2d"));

/** @type {import("./plotd.js").Client} */
let client;

/** @type {Promise<import("./plotd.js").Job> | null} It is opened by the first stroke. */
let opening = null;

function say(/** @type {string | Error} */ news) {
  byId("status").textContent = news instanceof Error ? news.message : news;
}

async function start() {
  client = await connect(link.value);
  const devices = (await client.devices()).sort((a, b) => Number(b.machine) - Number(a.machine));
  device.append(...devices.map(({ name }) => new Option(name)));
  byId("connecting").hidden = true;
  byId("drawing").hidden = sheet.hidden = false;
  say("Lay a sheet of A6 at the origin, and draw.");
}

// Shows each stop, such as the one for fresh paper, until the job is over.
async function follow(/** @type {number} */ job) {
  for (let shown = 0; ; await new Promise((resolve) => setTimeout(resolve, 500))) {
    const { state, stop, stops, reason, warnings } = await client.show(job);
    if (stop !== shown) {
      shown = stop;
      say(stop ? (reason ?? "The plot is paused.") : "");
      resume.hidden = !stops[0]?.remedies.includes("resume");
      resume.onclick = ({ detail }) => detail > 1 || client.resume(job, { stop }).catch(say);
    }
    if (["done", "failed", "cancelled"].includes(state)) {
      return say([`Job ${job} is ${state}.`, reason, ...warnings].join(" "));
    }
  }
}

function drawTo(/** @type {PointerEvent} */ event, /** @type {boolean} */ begins) {
  const [x, y] = [event.offsetX, event.offsetY].map((place) => (place * sheet.width) / sheet.clientWidth);
  if (!opening) {
    ink.reset();
    opening = client.job(device.value, { page: PAGE, name: "sketch", live: true, onError: say });
    opening.then((job) => follow(job.number)).catch(say);
    device.disabled = true;
    finish.disabled = false;
  }
  if (begins) {
    ink.moveTo(x, y);
  } else {
    ink.lineTo(x, y);
  }
  Object.assign(ink, { lineWidth: 5, lineCap: "round", lineJoin: "round" });
  ink.stroke();
  ink.beginPath();
  ink.moveTo(x, y);
  opening.then((job) => job[begins ? "move" : "draw"](x / PIXELS_A_MM, y / PIXELS_A_MM)).catch(say);
}

async function end() {
  const job = opening;
  opening = null;
  device.disabled = false;
  finish.disabled = true;
  if (resume.hidden) {
    say("Finishing…");
  }
  await (await job)?.end();
}

sheet.addEventListener("pointerdown", (event) => {
  sheet.setPointerCapture(event.pointerId);
  drawTo(event, true);
});
sheet.addEventListener("pointermove", (event) => sheet.hasPointerCapture(event.pointerId) && drawTo(event, false));
byId("connecting").onsubmit = byId("drawing").onsubmit = (event) => {
  event.preventDefault();
  (client ? end() : start()).catch(say);
};

// The daemon serves this page too, and its address is then the link.
if (new URLSearchParams(location.search).has("token")) {
  link.value = location.href;
  history.replaceState(null, "", location.pathname);
  start().catch(say);
}
