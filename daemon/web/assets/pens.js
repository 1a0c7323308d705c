// The list of a drawing's pens, and for a draft the choices about each.

import { hexColour, make, setChildren, setText, swatch } from "./dom.js";
import { numbersIn, valuesIn } from "./pen_choices.js";
import { penFields } from "./pen_fields.js";
import { duration, length, penName } from "./words.js";

const MOST_LISTED = 100;

const heading = () => make("span.pen-words", make("b"), make("small"));

function describe(row, pen, detail, colour = pen.colour) {
  row.querySelector(".swatch").style.background = colour;
  setText(row.querySelector("b"), penName(pen));
  setText(row.querySelector("small"), detail);
}

function figures(pen, picture) {
  const seconds = picture?.penSeconds.get(pen.number);
  return length(pen.drawn_mm) + (seconds === undefined ? "" : ` · ${duration(seconds)}`);
}

export function showJobPens(list, job, picture) {
  setChildren(
    list,
    job.pens.slice(0, MOST_LISTED),
    (pen) => pen.number,
    () => make("li", make("div.pen", swatch(), heading())),
    (row, pen) => describe(row, pen, figures(pen, picture)),
  );
}

function inWantedOrder({ pens, options }) {
  const order = numbersIn(options["pen-order"]);
  const rank = ({ number }) => (order.includes(number) ? order.indexOf(number) : order.length);
  return [...pens].sort((a, b) => rank(a) - rank(b));
}

// A pause in the file can forbid the order that is wanted. The picture has the one that will be drawn.
function inOrder(draft) {
  const wanted = inWantedOrder(draft);
  const drawn = draft.isBusy || draft.fault ? [] : draft.picture.job.pens.map(({ number }) => number);
  const turns = drawn.map((number) => wanted.find((pen) => pen.number === number)).filter(Boolean);
  return wanted.map((pen) => (drawn.includes(pen.number) ? turns.shift() : pen));
}

function chosenPens({ pens, options }) {
  return options.pens ? numbersIn(options.pens) : pens.map((pen) => pen.number);
}

function penRow(draft, { number }) {
  const choosePens = (chosen) =>
    draft.set({ pens: draft.pens.every((pen) => chosen.includes(pen.number)) ? "" : chosen.join(",") });
  const move = (by) => () => {
    const order = inOrder(draft).map((pen) => pen.number);
    const place = order.indexOf(number);
    order.splice(place + by, 0, ...order.splice(place, 1));
    draft.set({ "pen-order": order.join(",") });
  };
  const on = make("input", { type: "checkbox", ariaLabel: `Draw with pen ${number}` });
  on.onchange = () =>
    choosePens([...chosenPens(draft).filter((pen) => pen !== number), ...(on.checked ? [number] : [])]);
  const earlier = make("button.icon", { ariaLabel: `Pen ${number} earlier`, onclick: move(-1) }, "↑");
  const later = make("button.icon", { ariaLabel: `Pen ${number} later`, onclick: move(1) }, "↓");
  const alone = make("button", { onclick: () => choosePens([number]) }, "Plot only this one");
  const fields = penFields(draft, number);
  const more = make("div.fields", { hidden: true }, ...fields, alone);
  const opener = make("button.icon", { ariaLabel: `More for pen ${number}`, ariaExpanded: "false" }, "⋯");
  opener.onclick = () => (opener.ariaExpanded = String(!(more.hidden = !more.hidden)));
  const row = make("li", make("div.pen", make("label", on, swatch(), heading()), earlier, later, opener), more);

  row.show = (pen, place) => {
    const { picture, pens, options } = draft;
    const chosen = chosenPens(draft);
    const drawn = picture?.job.pens.find((each) => each.number === number);
    on.checked = chosen.includes(number);
    on.disabled = alone.disabled = on.checked && chosen.length === 1;
    earlier.hidden = later.hidden = !picture?.bed || pens.length < 2;
    earlier.disabled = place === 0;
    later.disabled = place === pens.length - 1;
    row.classList.toggle("off", !on.checked);
    const colour = hexColour(valuesIn(options["pen-colour"]).get(number) ?? pen.colour);
    describe(row, pen, !on.checked ? "off" : drawn ? figures(drawn, picture) : "", colour);
    fields.forEach((field) => field.showFor({ ...pen, width: (drawn ?? pen).width }));
  };
  return row;
}

export function penForm(draft) {
  const list = make("ol.pens");
  const many = make("p.hint");
  const forbidden = make("p.hint", "The file pauses between these pens, so they keep their order.");
  const all = make("button", { onclick: () => draft.set({ pens: "" }) }, "Draw with all pens");
  const element = make("div.stack", list, many, forbidden, all);
  element.show = () => {
    setChildren(
      list,
      inOrder(draft).slice(0, MOST_LISTED),
      (pen) => pen.number,
      (pen) => penRow(draft, pen),
      (row, pen, place) => row.show(pen, place),
    );
    setText(
      many,
      `Only ${MOST_LISTED} of the ${draft.pens.length} pens are listed. “Most pens” merges similar colours.`,
    );
    many.hidden = draft.pens.length <= MOST_LISTED;
    const wanted = inWantedOrder(draft);
    forbidden.hidden = !draft.options["pen-order"] || inOrder(draft).every((pen, i) => pen === wanted[i]);
    all.hidden = !draft.options.pens;
  };
  return element;
}
