// The page for a plot that is being set up.

import { carriageOn } from "./bed.js";
import { choicesForm, withLabels } from "./choices.js";
import { byId } from "./dom.js";
import { attempt, beyondReach, canTrace, deviceNamed, machineNamed, showJob } from "./state.js";
import { duration, length, paperOf } from "./words.js";

const forms = new WeakMap();

// What would be missing from the plot, in words.
function lossOf(job) {
  const amount = (mm) => {
    const share = Math.max(1, Math.round((100 * mm) / (job.drawn_mm + job.off_page_mm)));
    return `${share}% of the ink (${mm < 1 ? "under 1 mm" : length(mm)})`;
  };
  return [
    beyondReach(job) > 0 && `${amount(beyondReach(job))} lies beyond the machine’s reach. It is shown in red.`,
    job.off_page_mm > 0 && `${amount(job.off_page_mm)} lies off the paper.`,
    job.cut_mm === 0 && job.strokes + job.fills === 0 && "There is nothing to draw.",
  ]
    .filter(Boolean)
    .join(" ");
}

// A press that comes just after typing waits for the preview of what was typed.
async function isReady(draft) {
  const inputs = [...byId("choices").querySelectorAll("input")];
  if (!inputs.every((input) => !input.checkVisibility() || input.reportValidity())) {
    return false;
  }
  await draft.finished;
  byId("choices").querySelector("[aria-invalid=true]")?.focus();
  return !draft.fault && draft.picture?.bed?.known !== false;
}

// The job keeps its place in the queue, and the daemon stops it in its turn for paper and the first
// pen. If it fails at once, the draft stays on the page to be put right.
async function plot(draft) {
  const report = await draft.order("plot", machineNamed(draft.device) ? { "ask-pen": "always" } : {});
  if (report.state === "failed") {
    throw new Error(`${draft.name} was not plotted: ${withLabels(report.reason)}`);
  }
  showJob(report);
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
  const loss = picture && lossOf(picture.job);
  const isGuess = picture?.bed?.known === false;
  const isDisabled = isGuess || !deviceNamed(device);
  const whenReady = (work) => attempt(async () => (await isReady(draft)) && work());
  const isOffline = deviceNamed(device)?.state === "offline";
  const traces = picture && canTrace(picture.job, machine);
  return {
    name: draft.name,
    state: isBusy ? "working" : fault ? "fault" : "preview",
    actions: [
      traces && { label: "Trace", isDisabled, run: whenReady(() => draft.order("trace")) },
      { label: "Plot", isPrimary: true, isDisabled, run: whenReady(() => plot(draft)) },
    ],
    prompt:
      (fault && withLabels(fault.message)) ||
      (isGuess && `The size of ${device} is not known yet, so this picture is a guess. Plug it in, or set its size.`) ||
      loss ||
      (isOffline && `${device} is offline. A plot will wait until it is plugged in.`),
    isBad: Boolean(fault || isGuess || loss),
    scene: {
      subject: draft.key,
      picture,
      paperColour: draft.options["paper-colour"] || picture?.job.paper,
      carriage: carriageOn(picture?.bed, machine),
    },
    onPaperMoved: picture?.bed && ((offset) => draft.set({ offset: offset.join(",") })),
    facts: picture ? factsOf(picture) : {},
    warnings: picture && [...picture.job.warnings.map(withLabels), picture.warning],
    suggestion: picture?.job.solid && {
      text: withLabels(picture.job.solid),
      action: { label: "Fill solid", isDisabled: isBusy, run: () => draft.set({ fill: "solid" }) },
    },
    panels: ["choices"],
    machine,
  };
}
