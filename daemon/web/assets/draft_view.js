// The page for a plot that is being set up, and the questions before it starts.

import { post } from "./api.js";
import { carriageOn } from "./bed.js";
import { choicesForm } from "./choices.js";
import { byId, swatch } from "./dom.js";
import { paperColourOf } from "./draft.js";
import { ask } from "./question.js";
import { attempt, deviceNamed, isOver, isWaiting, machineNamed, showJob, state } from "./state.js";
import { capital, duration, length, paper, penName, plain } from "./words.js";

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

// A plot behind another would start on the same sheet, so it waits. The daemon also holds one that
// loses any ink, and it is let go only if that is no more than was agreed to.
async function plot(draft) {
  const { picture, device } = draft;
  const isMachine = Boolean(machineNamed(device));
  const isAhead = (job) => job.devices.includes(device) && !isOver(job) && (job.started || !isWaiting(job));
  const waits = isMachine && [...state.jobs.values()].some(isAhead);
  if (!(await agreesToLoss(draft)) || (isMachine && !waits && !(await hasFirstPen(draft)))) {
    return;
  }
  const report = await draft.order("plot", { overflow: "hold", hold: waits ? "on" : "off" });
  showJob(report);
  if (!waits && report.state === "held" && report.cut_mm > 0 && report.cut_mm <= picture.job.cut_mm + 0.01) {
    await post(`jobs/${report.job}/resume`);
  }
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
    Paper: paper(job.page) + (job.turned ? ", turned" : ""),
  };
}

export function draftView(draft) {
  if (!forms.has(draft)) {
    forms.set(draft, choicesForm(draft));
    byId("choices").replaceChildren(forms.get(draft));
  }
  forms.get(draft).show();

  const { picture, device, fault, isBusy } = draft;
  const machine = machineNamed(device);
  const isEmpty = picture && picture.job.strokes + picture.job.fills === 0;
  const isDisabled = !picture || isBusy || Boolean(fault) || isEmpty || !deviceNamed(device);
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
      (isEmpty && "There is nothing to draw.") ||
      (picture && lossOf(draft)) ||
      (isOffline && `${device} is offline. A plot will start when it is plugged in.`),
    isBad: Boolean(fault || (picture && lossOf(draft))),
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
      picture.isCutShort && "Only the first 3 million points are shown here.",
    ],
    panels: ["choices"],
    machine,
  };
}
