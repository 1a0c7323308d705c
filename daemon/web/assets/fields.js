// Makes a form's fields from the daemon's tables of options.

import { hexColour, labelled, make, setText, setValue } from "./dom.js";
import { capital } from "./words.js";

const NUMERIC = ["number", "whole", "length", "speed"];
const UNIT_SIGNS = { "per cent": "%", times: "", N: "" };

export const isOn = (value) => ["on", "true", "yes", "1"].includes(value);
export const isNumeric = (spec) => NUMERIC.includes(spec.type);
export const labelFor = (name) => capital(name.replaceAll("-", " "));
export const unitOf = (spec) => UNIT_SIGNS[spec.unit] ?? spec.unit;

// An option may have several rows. The first whose condition holds is the one.
export function specOf(table, name, values = {}) {
  const holds = (when) => !when || values[when.split("=")[0]] === when.split("=")[1];
  return table.find((spec) => spec.name === name && holds(spec.when));
}

export function numberInput(properties) {
  return make("input", { type: "number", step: "any", ...properties });
}

// A browser's colour input cannot be empty, so a button beside it clears the choice. show() takes the
// chosen colour, and the one that holds while none is chosen.
export function colourField(name, label, onChange) {
  const control = make("input", { type: "color", name, onchange: () => onChange(control.value) });
  const clear = make("button.icon", { ariaLabel: `Clear: ${label}`, onclick: () => onChange("") }, "×");
  const element = make("div.colour", labelled(label, control), clear);
  element.show = (value, usual) => {
    setValue(control, hexColour(value || usual));
    clear.disabled = !value;
  };
  return element;
}

function controlFor(spec) {
  if (spec.type === "flag") {
    return make("input", { type: "checkbox" });
  }
  if (spec.type === "choice") {
    const choices = spec.choices.filter((choice) => choice !== spec.default);
    return make(
      "select",
      new Option(spec.default || spec.if_unset, ""),
      ...choices.map((choice) => new Option(choice)),
    );
  }
  const placeholder = spec.default || spec.if_unset || (isNumeric(spec) ? "" : spec.unit);
  if (!isNumeric(spec)) {
    return make("input", { type: "text", placeholder, autocapitalize: "off", spellcheck: false });
  }
  return numberInput({
    placeholder,
    min: spec.least ?? "",
    max: spec.most ?? "",
    step: spec.type === "whole" ? 1 : "any",
  });
}

// `onChange` gets the new value, which is "" for the default. The field's show() takes the present
// value, and for a flag whether it counts as on while it is not given.
export function field(spec, onChange, { label, hasHelp, isSlider, isColour } = {}) {
  const help = spec.help.replaceAll("`", "");
  if (isColour) {
    return Object.assign(colourField(spec.name, label, onChange), { title: help });
  }
  const control = Object.assign(controlFor(spec), { name: spec.name });
  const unit = isNumeric(spec) && unitOf(spec) ? `, ${unitOf(spec)}` : "";
  const words = make("span", (label ?? labelFor(spec.name)) + unit);
  const element = make(
    spec.type === "flag" ? "label.check" : "label.field",
    words,
    control,
    hasHelp && make("small", help),
  );
  element.title = hasHelp ? "" : help;
  if (isSlider) {
    Object.assign(control, { type: "range", step: 1 });
  }
  let usualValue = spec.default;
  control.onchange = () => {
    const value = spec.type !== "flag" ? control.value.trim() : control.checked ? "on" : "off";
    if (control.reportValidity()) {
      onChange(value === usualValue ? "" : value);
    }
  };
  element.show = (value = "", usual = isOn(spec.default)) => {
    if (spec.type === "flag") {
      usualValue = spec.default && (usual ? "on" : "off");
      control.checked = value ? isOn(value) : usual;
    } else if (isSlider) {
      setValue(control, value || spec.if_unset);
      setText(words, `${label}, ${control.value} ${unitOf(spec)}`);
    } else {
      if (control.type === "number" && Number.isNaN(Number(value))) {
        control.type = "text"; // it came with a unit
      }
      setValue(control, spec.type === "choice" && value === spec.default ? "" : value);
    }
  };
  return element;
}

export function panel(title, isOpen, ...children) {
  return make("details.panel", { open: isOpen }, make("summary", title, make("small")), ...children);
}
