// Shows each stop of a job as a card: the daemon's message, the steps to take, and the remedies.

import { byId, labelled, make, setButtons, setChildren, setNotice, setText, setValue, swatch } from "./dom.js";
import { numberInput } from "./fields.js";
import { machineSteps } from "./machine_steps.js";
import { attempt, changed, machineNamed, machineOf } from "./state.js";
import { answer, headlineOf, offers } from "./stops.js";
import { length, penName, tenths } from "./words.js";

const SLIDER_STEPS = 1000;
const LOSSES = ["cut", "incomplete"];
const FAULTS = ["position", "machine", "fault"];

// These go on from the place of the stop, or from as far back as the operator has chosen.
const GOING_ON = ["resume", "home", "corner", "confirm"];

// A report's `done_mm` is that of its first stop.
const canGoBack = (job, stop, picture) =>
  Boolean(picture) &&
  stop.number === job.stop &&
  job.done_mm > 0 &&
  !stop.paper &&
  !["refill", ...LOSSES].includes(stop.kind) &&
  GOING_ON.some((name) => offers(stop, name));

// The slider is fine near the place of the stop, and coarse far back.
function rewinder(choice) {
  const slider = make("input", {
    type: "range",
    name: "rewind",
    min: 0,
    max: SLIDER_STEPS,
    ariaLabel: "Where the plot goes on",
  });
  const input = numberInput({ name: "back", min: 0 });
  const setBack = (mm) => {
    choice.back = Math.max(0, Math.min(mm, choice.most));
    changed();
  };
  slider.oninput = () => setBack(choice.most * (1 - slider.value / SLIDER_STEPS) ** 2);
  input.onchange = () => setBack(Number(input.value));
  const element = make("div.rewind", slider, labelled("Go back, mm", input));
  element.show = () => {
    slider.value = SLIDER_STEPS * (1 - Math.sqrt(choice.back / choice.most));
    slider.ariaValueText = `${length(choice.back)} back`;
    setValue(input, tenths(choice.back));
  };
  return element;
}

// Going back from a change of pen leads into the ink of an earlier one.
function penSteps(job, stop, picture, back) {
  const number = stop.pens.length > 0 && back > 0 && picture.penAt(job.done_mm - back);
  const earlier = job.pens.find((pen) => pen.number === number);
  const pens = earlier ? [{ ...earlier, name: penName(earlier).replace("Pen", "pen") }] : stop.pens;
  return pens.map(({ name, colour, stall }) => ({
    key: name,
    text: stall ? `Put ${name} in stall ${stall}.` : `Put in ${name}.`,
    colour,
  }));
}

function deskSteps(job, stop, picture, { back, most }) {
  const isFirstSheet = !job.started && ["paper", "pen", "operator"].includes(stop.kind) && machineNamed(stop.device);
  return [
    (stop.paper || isFirstSheet) && {
      key: "paper",
      text: `Lay ${stop.paper ? "fresh" : "the"} paper as the picture shows it.`,
    },
    ...penSteps(job, stop, picture, back),
    stop.kind === "refill" && { key: "refill", text: "Refill the pen." },
    most > 0 && {
      key: "rewind",
      text:
        back > 0
          ? `It will draw the last ${length(back)} again, from the blue ring.`
          : "If the pen ran dry, slide back to where that was.",
    },
  ];
}

// A plot that has begun does not go on before the steps at its machine are done.
function remedyButtons(job, stop, choice, hasStepsLeft) {
  return stop.remedies.map(({ name, label }, i) => {
    const back = GOING_ON.includes(name) ? choice.back : 0;
    return {
      // An answer that goes back does not vouch for the pen that the label names.
      label: name === "resume" && back > 0 && stop.pens.length > 0 ? "Go back and resume" : label,
      isPrimary: i === 0 && name !== "cancel",
      isDisabled: job.started && hasStepsLeft && ["resume", "from-start"].includes(name),
      run: attempt(() => answer(job, stop, name, { back: back.toFixed(3), confirm: choice.vouches })),
    };
  });
}

function stopCard() {
  const choice = { back: 0, most: 0, vouches: false, needed: new Set() }; // the operator's, at this stop
  const rewinding = rewinder(choice);
  const [headline, device, message] = [make("h3"), make("span.device"), make("p.message")];
  const [comfort, steps] = [make("p.hint"), make("ol.steps")];
  const card = make("section.card.stop", make("div.heading", headline, device), message, comfort, steps);
  const createStep = ({ key, colour }) =>
    make("li", make("p", colour && swatch(colour), make("span")), key === "rewind" && rewinding, make("div.row"));

  card.choice = choice;
  card.show = (job, stop, picture) => {
    const machine = !LOSSES.includes(stop.kind) && machineNamed(stop.device);
    const bed = machine === machineOf(job) ? picture?.bed : undefined; // a picture has the first machine's
    const before = machine ? machineSteps(job, stop, machine, bed, choice) : [];
    const next = before.find((step) => !step.isDone)?.key;
    choice.most = canGoBack(job, stop, picture) ? job.done_mm : 0;
    choice.back = Math.min(choice.back, choice.most);

    card.classList.toggle("bad", FAULTS.includes(stop.kind));
    setText(headline, next === "plug" ? "The machine is unplugged or switched off" : headlineOf(job, stop));
    setText(device, stop.device);
    setNotice(message, stop.message);
    const isSafe = FAULTS.includes(stop.kind) && choice.most > 0;
    setNotice(comfort, isSafe ? "What is drawn is safe, and the plot can go on from there." : "");

    // A button also moves when a card or a step above it goes, so that too makes a new question.
    const question = String([job.stops.map(({ number }) => number), next]);
    const remedies = { key: "remedies", text: "", actions: remedyButtons(job, stop, choice, Boolean(next)) };
    setChildren(
      steps,
      [...before, ...deskSteps(job, stop, picture, choice), remedies].filter(Boolean),
      (step) => step.key,
      createStep,
      (item, step) => {
        item.className = step.isDone ? "done" : step.text ? "" : "bare";
        setText(item.firstChild.lastChild, step.text);
        const actions = ((!step.isDone && step.actions) || []).filter(Boolean);
        setButtons(
          item.lastChild,
          actions.map((action) => ({ ...action, question })),
        );
      },
    );
    rewinding.show();
  };
  return card;
}

// Gives the mark from which the plot would go on, if the operator can choose that.
export function showStops(job, picture) {
  const create = (stop) => {
    if (stop.message) {
      [window, byId("side")].forEach((part) => part.scrollTo(0, 0));
    }
    return stopCard();
  };
  setChildren(
    byId("recovery"),
    job.stops,
    (stop) => stop.number,
    create,
    (card, stop) => card.show(job, stop, picture),
  );
  const choice = byId("recovery").firstChild?.choice;
  return choice?.most > 0 ? job.done_mm - choice.back : undefined;
}
