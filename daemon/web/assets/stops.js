// Names a job's stops, and answers them.

import { post } from "./api.js";
import { ask } from "./question.js";
import { nameOf, refreshJob, showJob } from "./state.js";

const HEADLINES = {
  paper: "Fresh paper is wanted",
  pen: "A pen is wanted",
  refill: "The pen wants refilling",
  cut: "Not all of it would be drawn",
  incomplete: "Some of the drawing is missing",
  position: "The pen’s place is in doubt",
  machine: "Is this the right machine?",
};

export function headlineOf(job, { kind }) {
  if (kind === "operator") {
    return job.started ? "The plot is paused" : "Ready when you are";
  }
  return HEADLINES[kind] ?? (job.started ? "The plot has stopped" : "The plot cannot start");
}

export const offers = (stop, name) => stop.remedies.some((remedy) => remedy.name === name);

export const confirmCancel = (job) =>
  ask("Cancel this plot?", `“${nameOf(job)}” cannot be resumed afterwards.`, { yes: "Cancel the plot" });

const confirmBeginning = () =>
  ask("Begin again?", "The whole drawing is plotted once more. Lay a fresh sheet first.", { yes: "Begin again" });

// `stop` is the one that was on the page when the button was pressed, however long a question then
// stands open. If that stop is over, the daemon refuses the answer.
export async function answer(job, stop, remedy, more = {}) {
  const confirm = { cancel: confirmCancel, "from-start": confirmBeginning }[remedy];
  if (confirm && !(await confirm(job))) {
    return;
  }
  try {
    const report = await post(`jobs/${job.job}/resume`, { stop: stop.number, remedy, ...more });
    if (report.job !== job.job) {
      showJob(report);
    }
  } finally {
    refreshJob(job.job).catch(() => {}); // a lost connection is told apart
  }
}
