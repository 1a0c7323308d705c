// The page for a plot that is being set up, and the questions before it starts.

import { get, post } from "./api.js";
import { carriageOn } from "./bed.js";
import { choicesForm } from "./choices.js";
import { byId, swatch } from "./dom.js";
import { paperColourOf } from "./draft.js";
import { ask } from "./question.js";
import { attempt, deviceNamed, isOver, isWaiting, machineNamed, refreshDevices, showJob, state } from "./state.js";
import { capital, duration, length, paperOf, penName, plain } from "./words.js";

const forms = new WeakMap();

// What would be missing from the plot, in words.
function lossOf(draft) {
  const { cut_mm: cut, drawn_mm: drawn } = draft.picture.job;
  const share = Math.max(1, Math.round((100 * cut) / drawn));
  return [
    cut > 0 && `${share}% of the ink (${length(cut)}) lies beyond the machine’s reach. It is shown in red.`,
    draft.runsOffPaper && "Some of the drawing lies off the paper.",
  ]
    .filter(Boolean)
    .join(" ");
}

async function agreesToLoss(draft) {
  const loss = lossOf(draft);
  const answers = { fit: "Fit the drawing", cut: "Plot the part that fits" };
  const answer = loss ? await ask("Not all of it would be drawn", loss, answers) : "cut";
  if (answer === "fit") {
    draft.set({ fit: "on", scale: "" });
  }
  return answer === "cut";
}

async function hasFirstPen({ picture: { job, bed }, pens }) {
  const [first] = job.pens;
  if (!bed.one_pen || !first || (pens.length === 1 && first.number === 1)) {
    return true;
  }
  return Boolean(
    await ask("Put in the first pen", [swatch(first.colour), ` ${penName(first)}`], { yes: "It is in: plot" }),
  );
}

const isBehind = (jobs, device) =>
  jobs.some((job) => job.devices.includes(device) && !isOver(job) && (job.started || !isWaiting(job)));

// A machine's job is sent held, and let go only if all is as the operator saw it. Behind another plot
// it would start on that plot's sheet.
async function plot(draft) {
  const { picture, device, previewedIn } = draft;
  const isMachine = Boolean(machineNamed(device));
  const waits = isBehind([...state.jobs.values()], device);
  const isValid = [...byId("choices").querySelectorAll("input")].every(
    (input) => !input.checkVisibility() || input.reportValidity(),
  );
  if (!isValid || !(await agreesToLoss(draft)) || (isMachine && !waits && !(await hasFirstPen(draft)))) {
    return;
  }
  await refreshDevices();
  if (draft.surroundings !== previewedIn) {
    throw new Error(`${device} has changed since the preview. Look at the new one, and press Plot again.`);
  }
  const report = await draft.order("plot", isMachine ? { overflow: "hold", hold: "on" } : {});
  const isAsAgreed = report.state === "held" && report.cut_mm <= picture.job.cut_mm + 0.01;
  const starts = isAsAgreed && !waits && !isBehind((await get("jobs")).jobs, device);
  const starting = starts && post(`jobs/${report.job}/resume`);
  await Promise.race([starting, new Promise((resolve) => setTimeout(resolve, 300))]).finally(() => showJob(report));
  await starting;
}

function factsOf({ job }) {
  return {
    Estimate: job.estimate_s > 0 && duration(job.estimate_s),
    "Without optimising": job.strokes_before > 0 && duration(job.estimate_s_before),
    "Lifts saved": job.lifts_saved > 0 && `${job.lifts_saved.toLocaleString()}, or ${duration(job.seconds_saved)}`,
    Ink: length(job.drawn_mm),
    Travel: length(job.travel_mm),
    Strokes: job.strokes.toLocaleString(),
    "Pen changes": job.pen_changes > 0 && String(job.pen_changes),
    Paper: paperOf(job),
  };
}

export function draftView(draft) {
  if (!forms.has(draft)) {
    forms.set(draft, choicesForm(draft));
    byId("choices").replaceChildren(forms.get(draft));
  }
  draft.follow();
  forms.get(draft).show();

  const { picture, device, fault, isBusy } = draft;
  const machine = machineNamed(device);
  const isEmpty = picture && picture.job.strokes + picture.job.fills === 0;
  const isGuess = picture?.bed?.known === false;
  const isDisabled = !picture || isGuess || isBusy || Boolean(fault) || isEmpty || !deviceNamed(device);
  const isOffline = deviceNamed(device)?.state === "offline";
  const traces = machine?.orders.includes("trace") && picture?.job.cut_mm < picture?.job.drawn_mm;
  return {
    name: draft.name,
    state: isBusy ? "working" : fault ? "fault" : "preview",
    actions: [
      traces && { label: "Trace", isDisabled, run: attempt(() => draft.order("trace")) },
      { label: "Plot", isPrimary: true, isDisabled, run: attempt(() => plot(draft)) },
    ],
    prompt:
      (fault && plain(fault)) ||
      (isGuess && `The size of ${device} is not known yet, so this picture is a guess. Plug it in, or set its size.`) ||
      (isEmpty && "There is nothing to draw.") ||
      (picture && lossOf(draft)) ||
      (isOffline && `${device} is offline. A plot will start when it is plugged in.`),
    isBad: Boolean(fault || isGuess || (picture && lossOf(draft))),
    scene: {
      subject: draft.key,
      picture,
      paperColour: paperColourOf(device),
      carriage: carriageOn(picture?.bed, machine),
    },
    onPaperMoved: picture?.bed && ((offset) => draft.set({ offset: offset.join(",") })),
    facts: picture ? factsOf(picture) : {},
    warnings: picture && [
      ...(picture.file?.warnings ?? []),
      ...picture.job.warnings.filter((warning) => !warning.endsWith("beyond its reach and were cut")).map(capital),
      picture.warning,
    ],
    panels: ["choices"],
    machine,
  };
}
