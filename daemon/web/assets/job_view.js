// The page for a job.

import { bytes, post, request } from "./api.js";
import { carriageOn } from "./bed.js";
import { byId, make } from "./dom.js";
import { openJob } from "./draft.js";
import { believedPlace } from "./machine_steps.js";
import { isTestSheet } from "./pen_width.js";
import { showJobPens } from "./pens.js";
import { Picture } from "./picture.js";
import { showStops } from "./recovery.js";
import {
  attempt,
  canTrace,
  changed,
  deviceNamed,
  isOver,
  isWaiting,
  machineNamed,
  machineOf,
  nameOf,
} from "./state.js";
import { confirmCancel } from "./stops.js";
import { duration, length, paperOf, percent } from "./words.js";

let loaded = {};

// A job that is still being sent is fetched again as it grows, but never twice at once.
async function load(job, machine) {
  const isSame = loaded.job === job.job;
  const version = JSON.stringify([
    job.vertices,
    job.strokes,
    job.fills,
    job.started,
    !isOver(job) && [machine?.bed, deviceNamed(machine?.name)?.uri],
  ]);
  if (isSame && (loaded.isLoading || loaded.version === version)) {
    return;
  }
  const mine = (loaded = { job: job.job, version, isLoading: true, picture: isSame ? loaded.picture : null });
  try {
    mine.picture = job.journal ? new Picture(await bytes("GET", `jobs/${job.job}/picture`)) : null;
    mine.remark = job.journal ? mine.picture.warning : "Its drawing was not kept.";
  } catch (error) {
    mine.remark = error.message;
  }
  changed();
  setTimeout(() => {
    mine.isLoading = false;
    changed();
  }, 500);
}

async function download(job) {
  const href = URL.createObjectURL(await (await request("GET", `jobs/${job.job}/svg`)).blob());
  make("a", { href, download: `${nameOf(job).replace(/\.\w+$/, "")}.svg` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// A job that stands is cancelled on the card of its stop. Trace then comes where Plot or Pause was.
function actionsFor(job, machine) {
  const order = (action) => attempt(() => post(`jobs/${job.job}/${action}`));
  const cancel = async () => (await confirmCancel(job)) && post(`jobs/${job.job}/cancel`);
  const stands = isWaiting(job);
  const isRunning = !isOver(job) && !stands;
  const isPlotting = (device) => device?.job === job.job && device.state === "plotting";
  const plotsElsewhere = job.devices.map(deviceNamed).some(isPlotting);
  return [
    job.journal && { label: "Download SVG", run: attempt(() => download(job)) },
    stands && canTrace(job, machine) && { label: "Trace", question: job.stop, run: order("trace") },
    isRunning && { label: "Cancel", run: attempt(cancel) },
    (isRunning || plotsElsewhere) && machine && { label: "Pause", isPrimary: true, run: order("pause") },
    isOver(job) && job.journal && { label: "Reprint", isPrimary: true, run: attempt(() => openJob(job)) },
  ];
}

export function jobView(job) {
  const machine = machineOf(job);
  load(job, machine);
  const { picture, remark } = loaded;
  const follows = Boolean(machine) || job.started;
  const resumeMark = showStops(job, picture);
  showJobPens(byId("job-pens").lastElementChild, job, picture);
  return {
    name: nameOf(job),
    state: job.state,
    actions: actionsFor(job, machine),
    prompt: job.stops.length === 0 && (job.reason || (job.state === "queued" && "It waits for its turn.")),
    isBad: job.state === "failed",
    progress: follows && job.progress,
    scene: {
      subject: job.job,
      picture,
      paperColour: job.paper,
      mark: follows && job.state !== "done" ? job.done_mm : Infinity,
      resumeMark,
      carriage: isOver(job)
        ? undefined
        : (carriageOn(picture?.bed, machine) ?? (machine && believedPlace(job, machine, picture?.bed))),
    },
    facts: {
      Done: follows && percent(job.progress),
      "Time left": follows && !isOver(job) && duration(job.remaining_s),
      Estimate: job.estimate_s > 0 && duration(job.estimate_s),
      Copy: job.copies > 1 && `${job.copy} of ${job.copies}`,
      Ink: length(job.drawn_mm),
      Travel: length(job.travel_mm),
      Strokes: job.strokes.toLocaleString(),
      Paper: paperOf(job),
      Device: job.devices.join(", "),
    },
    // A stop for an incomplete drawing quotes the warnings that matter.
    warnings: [...(job.wants === "incomplete" ? [] : job.warnings), remark],
    panels: [job.stops.length > 0 && "recovery", job.pens.length > 0 && "job-pens"],
    penWidthOf: isTestSheet(job) && machine,
    machine: !isOver(job) && (machineNamed(job.stops[0]?.device) ?? machine),
    isAtMachine: true,
  };
}
