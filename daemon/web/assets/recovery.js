// Tells why a job is waiting, and leads through what has to be done before it goes on.

import { post } from "./api.js";
import { byId, labelled, make, setButtons, setChildren, setNotice, setText, setValue, swatch } from "./dom.js";
import { numberInput } from "./fields.js";
import { machineSteps } from "./machine_steps.js";
import { ask } from "./question.js";
import { attempt, changed } from "./state.js";
import { length, penName, plain, tenths } from "./words.js";

const SLIDER_STEPS = 1000;

// What the operator has chosen at this stop.
let choice = { stop: "" };

// The slider is fine near the place of the stop, and coarse far back.
const slider = make("input", {
  type: "range",
  name: "rewind",
  min: 0,
  max: SLIDER_STEPS,
  ariaLabel: "Where the plot goes on",
});
const backInput = numberInput({ name: "back", min: 0 });
const rewinding = make("div.rewind", slider, labelled("Go back, mm", backInput));
const [headline, cause, steps] = [make("h3"), make("p"), make("ol.steps")];
byId("recovery").append(headline, cause, steps);

function setBack(mm) {
  choice.back = Math.max(0, Math.min(mm, choice.most));
  changed();
}
slider.oninput = () => setBack(choice.most * (1 - slider.value / SLIDER_STEPS) ** 2);
backInput.onchange = () => setBack(Number(backInput.value));

// Going back from a change of pen leads into the ink of an earlier one.
function wantedPen(job, picture) {
  const again = job.wanted_pen && choice.back > 0 && picture?.penAt(job.done_mm - choice.back);
  const number = again || job.wanted_pen || (!job.started && job.pens[0]?.number);
  return job.pens.find((pen) => pen.number === number);
}

const isFault = (job) => job.state === "held" && job.started;

function headlineOf(job, next) {
  if (next === "plug") {
    return "The machine is unplugged or switched off";
  }
  if (isFault(job) || next) {
    return isFault(job) ? "The plot has stopped" : "The machine is not ready yet";
  }
  const wish = {
    paper: "Fresh paper is wanted",
    refill: "The pen wants refilling",
    operator: "The drawing asks for a pause",
  };
  return (
    wish[job.wants] ??
    (job.wanted_pen ? "Change the pen" : job.started ? "Paused, with the pen up" : "Ready when you are")
  );
}

function causeOf(job) {
  const reason = job.reason.replace(`${job.devices[0]}: `, "");
  if (!job.started && reason.includes("lost its position")) {
    return ""; // a step says so, for as long as it is true
  }
  if (job.state === "paused" ? job.wants || job.wanted_pen : reason === "it was sent with hold=on") {
    return "";
  }
  return (
    plain(reason).replace(/([^.])$/, "$1.") +
    (isFault(job) ? " What is drawn is safe, and the plot can go on from there." : "")
  );
}

function lastSteps(job, machine, picture, isReady) {
  const resume = (more) => post(`jobs/${job.job}/resume`, { confirm: Boolean(choice.vouches), ...more });
  const again = async () => {
    if (
      await ask("Begin again?", "The whole drawing is plotted once more, as on a fresh sheet.", { yes: "Begin again" })
    ) {
      await resume({ "from-start": true });
    }
  };
  const mustRestart = job.reason.endsWith("begins the job again.");
  const pen = machine && (job.wanted_pen || machine.bed.one_pen) && wantedPen(job, picture);
  const label = job.wanted_pen && pen ? `Pen ${pen.number} is in: resume` : job.started ? "Resume" : "Start";
  return [
    machine && !job.started && { key: "sheet", text: "Lay fresh paper, as the picture shows it." },
    job.wants === "paper" && { key: "paper", text: `Lay a fresh sheet for copy ${job.copy + 1} of ${job.copies}.` },
    job.wants === "refill" && { key: "refill", text: "Refill the pen." },
    pen && { key: `pen ${pen.number}`, text: `Put in ${penName(pen).replace("Pen", "pen")}`, colour: pen.colour },
    picture &&
      job.done_mm > 0 &&
      !mustRestart &&
      !job.wants && {
        key: "rewind",
        text:
          choice.back > 0
            ? `It will draw the last ${length(choice.back)} again, from the blue ring.`
            : "If the pen ran dry, slide back to where that was.",
      },
    {
      key: "resume",
      text: "",
      actions: [
        !mustRestart && {
          label,
          isPrimary: true,
          isDisabled: !isReady,
          run: attempt(() => resume({ back: choice.back.toFixed(3) })),
        },
        job.started && { label: "Begin again…", isDisabled: !isReady, run: attempt(again) },
      ],
    },
  ].filter(Boolean);
}

// Gives the mark from which the plot would go on, if it has begun.
export function showRecovery(job, machine, picture) {
  const stop = String([job.job, job.state, job.done_mm]);
  if (stop !== choice.stop) {
    choice = { stop, back: 0, most: job.done_mm, vouches: false, needed: new Set() };
    if (isFault(job) || job.wants || job.wanted_pen) {
      [window, byId("side")].forEach((part) => part.scrollTo(0, 0));
    }
  }
  const before = machine ? machineSteps(job, machine, picture?.bed, choice) : [];
  const next = before.find((step) => !step.isDone)?.key;
  setText(headline, headlineOf(job, next));
  setNotice(cause, causeOf(job));
  byId("recovery").classList.toggle("bad", isFault(job));
  const create = ({ key, colour }) =>
    make("li", make("p", colour && swatch(colour), make("span")), key === "rewind" && rewinding, make("div.row"));
  setChildren(
    steps,
    [...before, ...lastSteps(job, machine, picture, !next)],
    (step) => step.key,
    create,
    (item, step) => {
      item.className = step.isDone ? "done" : step.text ? "" : "bare";
      setText(item.firstChild.lastChild, step.text);
      setButtons(item.lastChild, (!step.isDone && step.actions) || []);
    },
  );
  slider.value = SLIDER_STEPS * (1 - Math.sqrt(choice.back / choice.most));
  slider.ariaValueText = `${length(choice.back)} back`;
  setValue(backInput, tenths(choice.back));
  return job.done_mm > 0 && !job.wants ? job.done_mm - choice.back : undefined;
}
