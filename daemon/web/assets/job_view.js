// The page for a job.

import { bytes, post, request } from "./api.js";
import { carriageOn } from "./bed.js";
import { byId, make } from "./dom.js";
import { openJob, paperColourOf } from "./draft.js";
import { believedPlace } from "./machine_steps.js";
import { showJobPens } from "./pens.js";
import { Picture } from "./picture.js";
import { ask } from "./question.js";
import { showRecovery } from "./recovery.js";
import { attempt, changed, deviceNamed, isOver, isWaiting, machineOf, nameOf } from "./state.js";
import { capital, duration, length, paperOf, percent, plain } from "./words.js";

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
    mine.remark = plain(error.message);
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

function actionsFor(job, machine) {
  const order = (action) => attempt(() => post(`jobs/${job.job}/${action}`));
  const cancel = async () => {
    if (await ask("Cancel this plot?", `“${nameOf(job)}” cannot be resumed afterwards.`, { yes: "Cancel the plot" })) {
      await post(`jobs/${job.job}/cancel`);
    }
  };
  const isMoving = !isOver(job) && !isWaiting(job);
  return [
    job.journal && { label: "Download SVG", run: attempt(() => download(job)) },
    isWaiting(job) &&
      machine?.orders.includes("trace") &&
      job.cut_mm < job.drawn_mm && { label: "Trace", run: order("trace") },
    !isOver(job) && { label: "Cancel", run: attempt(cancel) },
    isMoving && machine && { label: "Pause", isPrimary: true, run: order("pause") },
    isOver(job) && job.journal && { label: "Reprint", isPrimary: true, run: attempt(() => openJob(job)) },
  ];
}

export function jobView(job) {
  const machine = machineOf(job);
  load(job, machine);
  const { picture, remark } = loaded;
  const follows = Boolean(machine) || job.started;
  const canResume = isWaiting(job) && job.devices.every(deviceNamed);
  const resumeMark = canResume ? showRecovery(job, machine, picture) : undefined;
  showJobPens(byId("job-pens").lastElementChild, job, picture);
  return {
    name: nameOf(job),
    state: job.state,
    actions: actionsFor(job, machine),
    prompt: !canResume && plain(job.reason),
    isBad: job.state === "failed",
    progress: follows && job.progress,
    scene: {
      subject: job.job,
      picture,
      paperColour: paperColourOf(job.devices[0]),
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
    warnings: [...job.warnings.map((text) => (text.includes(": ") ? text : capital(text))), remark],
    panels: [canResume && "recovery", job.pens.length > 0 && "job-pens"],
    machine: !isOver(job) && machine,
    isAtMachine: true,
  };
}
