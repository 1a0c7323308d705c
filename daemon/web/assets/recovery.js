// Tells why a job is waiting, and leads through what has to be done before it goes on.

import { post } from "./api.js";
import { homeCorner } from "./bed.js";
import { byId, make, setButtons, setChildren, setNotice, setText, setValue, swatch } from "./dom.js";
import { numberInput } from "./fields.js";
import { ask } from "./question.js";
import { attempt, changed, deviceNamed, orderDevice, refreshDevices } from "./state.js";
import { length, penName, plain } from "./words.js";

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
const rewinding = make("div.rewind", slider, make("label.field", make("span", "Go back, mm"), backInput));
const [headline, cause, steps] = [make("h3"), make("p"), make("ol.steps")];
byId("recovery").append(headline, cause, steps);

function setBack(mm) {
  choice.back = Math.max(0, Math.min(mm, choice.most));
  changed();
}
slider.oninput = () => setBack(choice.most * (1 - slider.value / SLIDER_STEPS) ** 2);
backInput.onchange = () => setBack(Number(backInput.value));

const wantedPen = (job) =>
  job.pens.find((pen) => pen.number === (job.wanted_pen || (!job.started && job.pens[0].number)));
const isFault = (job) => job.state === "held" && job.started;

function headlineOf(job, isOffline) {
  if (isFault(job)) {
    return isOffline ? "The machine is unplugged or switched off" : "The plot has stopped";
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
  if (job.state === "paused" ? job.wants || job.wanted_pen : reason === "it was sent with hold=on") {
    return "";
  }
  return (
    plain(reason).replace(/([^.])$/, "$1.") +
    (isFault(job) ? " What is drawn is safe, and the plot can go on from there." : "")
  );
}

function positionStep(machine, isNext) {
  const order = (name, label) =>
    machine.orders.includes(name) && { label, run: attempt(() => orderDevice(machine.name, name)) };
  const vouch = () => {
    choice.vouches = true;
    changed();
  };
  const pushing = `push the carriage into the ${homeCorner(machine.bed)} of the bed`;
  return {
    key: "position",
    isDone: !machine.position_lost || choice.vouches,
    text:
      `The machine may have lost its position. ${machine.z_pen ? "First let the pen touch the paper at Z0. " : ""}` +
      (machine.switches ? `Home it on its switches, or ${pushing}.` : `Switch its motors off, and ${pushing}.`),
    actions: isNext && [
      order("home", "Home it"),
      order("motors-off", "Motors off"),
      order("origin", "It is in the corner"),
      { label: "It has not moved", run: vouch },
    ],
  };
}

// A step stays in the list once it has been needed, so that the numbers do not change.
function machineSteps(job, machine) {
  const isOffline = deviceNamed(machine.name).state === "offline" && !machine.orders.includes("connect");
  const isApart = isOffline || (job.started && machine.carriage.length === 0 && !machine.position_lost);
  const other = deviceNamed(machine.name).job;
  const all = [
    other !== 0 &&
      other !== job.job && { key: "turn", text: "Wait for the plot that is on the machine, and lay fresh paper." },
    (isOffline || choice.needed.has("plug")) && {
      key: "plug",
      isDone: !isOffline,
      text: "Plug the machine in, and switch it on.",
      actions: [{ label: "Look again", run: attempt(refreshDevices) }],
    },
    job.started &&
      (isApart || choice.needed.has("connect")) && {
        key: "connect",
        isDone: !isApart,
        text: "Connect to it. Nothing moves yet.",
        actions: machine.orders.includes("connect") && [
          { label: "Connect", run: attempt(() => orderDevice(machine.name, "connect")) },
        ],
      },
    (machine.position_lost || choice.needed.has("position")) && positionStep(machine, !isApart),
  ].filter(Boolean);
  all.forEach((step) => choice.needed.add(step.key));
  return all;
}

function lastSteps(job, machine, isReady) {
  const resume = (more) => post(`jobs/${job.job}/resume`, { confirm: Boolean(choice.vouches), ...more });
  const again = async () => {
    if (
      await ask("Begin again?", "The whole drawing is plotted once more, as on a fresh sheet.", { yes: "Begin again" })
    ) {
      await resume({ "from-start": true });
    }
  };
  const mustRestart = job.reason.endsWith("begins the job again.");
  const pen = machine && job.pens.length > 0 && (job.wanted_pen || machine.bed.one_pen) && wantedPen(job);
  const label = job.wanted_pen ? `Pen ${job.wanted_pen} is in: resume` : job.started ? "Resume" : "Start";
  return [
    job.wants === "paper" && { key: "paper", text: `Lay a fresh sheet for copy ${job.copy + 1} of ${job.copies}.` },
    job.wants === "refill" && { key: "refill", text: "Refill the pen." },
    pen && { key: `pen ${pen.number}`, text: `Put in ${penName(pen).replace("Pen", "pen")}`, colour: pen.colour },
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
export function showRecovery(job, machine) {
  const stop = String([job.job, job.state, job.done_mm]);
  if (stop !== choice.stop) {
    choice = { stop, back: 0, most: job.done_mm, vouches: false, needed: new Set() };
    if (isFault(job) || job.wants || job.wanted_pen) {
      [window, byId("side")].forEach((part) => part.scrollTo(0, 0));
    }
  }
  const before = machine ? machineSteps(job, machine) : [];
  const isReady = before.every((step) => step.isDone);
  setText(
    headline,
    headlineOf(
      job,
      before.some((step) => step.key === "plug" && !step.isDone),
    ),
  );
  setNotice(cause, causeOf(job));
  byId("recovery").classList.toggle("bad", isFault(job));
  const create = ({ key, colour }) =>
    make("li", make("p", colour && swatch(colour), make("span")), key === "rewind" && rewinding, make("div.row"));
  setChildren(
    steps,
    [...before, ...lastSteps(job, machine, isReady)],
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
  setValue(backInput, Math.round(10 * choice.back) / 10);
  return job.done_mm > 0 && !job.wants ? job.done_mm - choice.back : undefined;
}
