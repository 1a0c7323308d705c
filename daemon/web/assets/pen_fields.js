// The fields in which one pen of a draft gets its own speed, width, style of fill and so on.

import { labelled, make, setValue } from "./dom.js";
import { colourField, numberInput, specOf } from "./fields.js";
import { valuesIn, valuesText } from "./pen_choices.js";
import { state } from "./state.js";

// Each kind of field has a show() that takes the pen's own value, and what holds without one.
function numberField(name, label, onChange) {
  const input = numberInput({ name, onchange: () => onChange(input.value) });
  const element = labelled(label, input);
  element.show = (value, usual) => {
    setValue(input, value);
    input.placeholder = usual;
  };
  return element;
}

function styleField(name, label, onChange) {
  const styles = specOf(state.tables.reading, "fill").choices.filter((style) => style !== "none");
  const select = make(
    "select",
    { name, onchange: () => onChange(select.value) },
    new Option("", ""),
    ...styles.map((style) => new Option(style)),
  );
  const element = labelled(label, select);
  element.show = (value, usual) => {
    setValue(select, value);
    select.options[0].text = usual;
  };
  return element;
}

const onPlotter = (picture) => Boolean(picture?.bed);

const FIELDS = {
  "pen-speed": { label: "Speed, mm/s", usual: () => "the machine’s", suits: onPlotter },
  "pen-height": { label: "Height", usual: () => "the machine’s", suits: (picture) => picture?.bed?.heights },
  "pen-width": { label: "Width, mm", usual: (pen) => pen.width.toFixed(2) },
  "pen-passes": { label: "Passes", usual: () => "1", suits: onPlotter },
  "pen-fill": { label: "Draw its fills as", usual: () => "as under Fills", kind: styleField },
  "pen-angle": { label: "Angle, degrees", usual: () => "as under Fills" },
  "pen-colour": { label: "Real colour", usual: (pen) => pen.colour, kind: colourField },
};

export const PEN_OPTIONS = Object.keys(FIELDS);

// Each field's showFor() takes the pen as the drawing has it.
export function penFields(draft, number) {
  return Object.entries(FIELDS).map(([name, { label, usual, suits = () => true, kind = numberField }]) => {
    const values = () => valuesIn(draft.options[name]);
    const onChange = (value) => draft.set({ [name]: valuesText(values().set(number, value)) });
    const element = kind(`${name} ${number}`, label, onChange);
    element.showFor = (pen) => {
      element.hidden = !suits(draft.picture);
      element.show(values().get(number) ?? "", usual(pen));
    };
    return element;
  });
}
