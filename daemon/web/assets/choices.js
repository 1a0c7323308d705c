// The form on which a plot is set up. Any option that is not given a place here is under "More options".

import { labelled, make, setChildren, setText } from "./dom.js";
import { field, isOn, labelFor, panel, specOf } from "./fields.js";
import { paperForm } from "./paper_form.js";
import { PEN_OPTIONS } from "./pen_fields.js";
import { penForm } from "./pens.js";
import { WHITE } from "./scenery.js";
import { settingsOf } from "./settings.js";
import { deviceNamed, machineNamed, state } from "./state.js";

// Each group has its options, with their labels.
const GROUPS = [
  {
    title: "View",
    isOpen: true,
    isForModels: true,
    options: {
      azimuth: "Round",
      elevation: "Above",
      style: "Style",
      up: "Up is",
      "hidden-lines": "Hide what is behind",
      ortho: "No perspective",
    },
  },
  {
    title: "Paper",
    isOpen: true,
    form: paperForm,
    owns: ["page", "landscape", "offset"],
    options: { "ask-paper": "Ask for fresh paper" },
  },
  {
    title: "Layout",
    isOpen: true,
    options: {
      sheet: "Sheet of the file",
      margin: "Margin",
      scale: "Scale",
      rotate: "Rotate",
      copies: "Copies",
      fit: "Fit",
      centre: "Centre",
      mirror: "Mirror",
    },
  },
  {
    title: "Pens",
    isOpen: true,
    form: penForm,
    owns: ["pens", "pen-order", ...PEN_OPTIONS],
    options: {
      speed: "Speed",
      "max-pens": "Most pens",
      "by-colour": "One for each colour",
      "keep-order": "Keep the file’s order",
    },
  },
  {
    title: "Fills",
    options: {
      fill: "Draw fills as",
      stroke: "Draw thick lines by",
      "hatch-spacing": "Spacing",
      "hatch-angle": "Angle",
      "hatch-cross": "Cross-hatch",
      "hatch-zigzag": "Join the lines",
      "paper-colour": "Colour of the paper",
      occlude: "Fills hide ink",
    },
  },
  {
    title: "Optimising",
    options: {
      optimize: "Optimise",
      dedupe: "Remove doubles",
      join: "Join strokes",
      simplify: "Simplify",
      sort: "Reorder",
      bridge: "Bridge gaps up to",
      retrace: "Retrace up to",
      seams: "Start loops",
      "optimize-tolerance": "Tolerance",
    },
  },
];

// The console decides these itself, or they are for programs.
const UNOFFERED = [
  ...["dry-run", "journal", "whole", "hold", "overflow", "frames"],
  ...["own-page", "own-edge", "own-origin", "work-balance"],
  ...["ask-pen", "allow-empty", "hang-up"],
];
const STEPS = ["dedupe", "join", "simplify", "sort", "bridge", "retrace", "seams", "optimize-tolerance"];
const HATCHING = ["hatch-spacing", "hatch-angle", "hatch-cross", "hatch-zigzag"];
const COVERING = ["solid", "concentric", "spiral"];

const isOptimised = ({ optimize, bridge, retrace, seams }) => optimize === "on" || Boolean(bridge || retrace || seams);

function asksForPaper(device) {
  const setting = machineNamed(device) && settingsOf(deviceNamed(device)).find(({ key }) => key === "ask-paper");
  return isOn(setting?.value || setting?.default);
}

// Whether a flag counts as on while it is not given, or the colour that then holds.
function usually(name, { options, fileOptions, isFile, device, picture }) {
  if (name === "paper-colour") {
    return picture?.job.paper || WHITE;
  }
  if (fileOptions[name]) {
    return isOn(fileOptions[name]);
  }
  return {
    "ask-paper": asksForPaper(device),
    fit: Boolean(options.margin) && !options.scale,
    centre: Boolean(Number(options.rotate) || options.margin) || isOn(options.fit),
    "keep-order": !isFile,
    optimize: isOptimised(options),
    weld: !options.occlude || isOn(options.occlude),
  }[name];
}

// A scale may be a ratio. With a margin, even a scale of 1 is a choice. A list has no room
// for a long default, and the start of one could be taken for a choice.
function specFor(table, name) {
  const spec = specOf(table, name);
  if (name === "fill" || name === "stroke") {
    return { ...spec, if_unset: "automatic", help: `${spec.help} Automatic: ${spec.if_unset}.` };
  }
  return name === "scale" ? { ...spec, type: "text", default: "", if_unset: "such as 2 or 1:100" } : spec;
}

// The optimiser's steps go with it. A choice about hatching would do nothing to outlines, so it turns
// hatching on unless fills are inked already, and goes when that does.
function changesFor(name, value, { options, picture }) {
  const cleared = (names) => Object.fromEntries(names.map((each) => [each, ""]));
  if (name === "optimize" && value !== "on") {
    return cleared([name, ...STEPS]);
  }
  if (name === "fill" && !value) {
    return cleared([name, ...HATCHING]);
  }
  const needsHatching = HATCHING.includes(name) && value && picture?.file?.options.includes("fill");
  const isInked = COVERING.includes(options.fill) || options["pen-fill"];
  return needsHatching && !isInked ? { [name]: value, fill: "hatch" } : { [name]: value };
}

// An option that is set can always be changed. If a file cannot be read, any reading option may help.
function isOffered(name, { picture, options, device, isFile, fault }) {
  const { file, bed } = picture ?? {};
  if (name === "paper-colour") {
    return true; // any drawing can be plotted on coloured paper
  }
  if (name === "weld") {
    return Boolean(options.weld || bed?.blade);
  }
  if (specOf(state.tables.reading, name) && (options[name] || (isFile && fault && !file))) {
    return true;
  }
  if (name === "ask-paper") {
    return Boolean(machineNamed(device));
  }
  if (name === "sheet") {
    return file?.sheets > 1;
  }
  if (specOf(state.tables.reading, name)) {
    return Boolean(file?.options.includes(name));
  }
  return name === "copies" ? bed?.axes_to_bed.length > 0 : !STEPS.includes(name) || isOptimised(options);
}

function groupPanel(draft, { title, isOpen = false, form, owns = [], options, hasHelp }) {
  const table = [...state.tables.job, ...state.tables.reading];
  const names = Object.keys(options);
  const fields = names.map((name) =>
    field(specFor(table, name), (value) => draft.set(changesFor(name, value, draft)), {
      label: options[name],
      hasHelp,
      isSlider: name === "azimuth" || name === "elevation",
      isColour: name === "paper-colour",
    }),
  );
  const own = form?.(draft);
  const element = panel(
    title,
    isOpen,
    own,
    names.length > 0 && make(hasHelp ? "div.fields.explained" : "div.fields", ...fields),
  );
  element.show = () => {
    own?.show();
    names.forEach((name, i) => {
      fields[i].hidden = !isOffered(name, draft);
      fields[i].show(draft.options[name], usually(name, draft));
    });
    if (names.includes("sheet")) {
      fields[names.indexOf("sheet")].control.max = draft.picture?.file?.sheets ?? "";
    }
    const count = [...names, ...owns].filter((name) => draft.options[name]).length;
    setText(element.querySelector("summary small"), count > 0 ? `${count} set` : "");
  };
  return element;
}

// The daemon and the readers name an option as a command line does. The page has a field for it.
export function withLabels(text) {
  const labels = Object.assign({ page: "Size" }, ...GROUPS.map((group) => group.options));
  const isKnown = (name) => specOf([...state.tables.job, ...state.tables.reading], name);
  return text.replace(/(?<=^|\s)--([a-z-]+)|option '([a-z-]+)'/g, (whole, flag, key) => {
    const name = flag ?? key;
    return isKnown(name) ? `“${labels[name] ?? labelFor(name)}”` : whole;
  });
}

// A new fault's field is marked, and brought into view.
function markFault(form, fault) {
  if (form.fault === fault) {
    return;
  }
  form.fault = fault;
  for (const control of form.querySelectorAll("[name]")) {
    const isAtFault = control.name.replace(/( \d+|-[xy])$/, "") === fault?.option;
    control.ariaInvalid = String(isAtFault);
    if (isAtFault) {
      control.closest("details").open = true;
      queueMicrotask(() => control.scrollIntoView({ block: "nearest" })); // once the reason is shown
    }
  }
}

export function choicesForm(draft) {
  const groups = GROUPS.filter((group) => !group.isForModels || draft.isModel);
  const placed = [...UNOFFERED, ...groups.flatMap((group) => [...Object.keys(group.options), ...(group.owns ?? [])])];
  const rest = [...state.tables.reading, ...state.tables.job].filter(({ name }) => !placed.includes(name));
  const more = {
    title: "More options",
    hasHelp: true,
    options: Object.fromEntries(rest.map(({ name }) => [name, undefined])),
  };
  const panels = [...groups, more].map((group) => groupPanel(draft, group));

  const device = make("select", { name: "device", onchange: () => draft.setDevice(device.value) });
  const reset = make("button", { onclick: () => draft.reset() }, "Reset choices");
  const element = make(
    "div.stack",
    make("div.fields", labelled("Plot on", device), reset),
    ...panels,
  );
  element.show = () => {
    const devices = [...state.devices].sort((a, b) => b.machine - a.machine);
    setChildren(
      device,
      devices,
      ({ name }) => name,
      ({ name }) => new Option(name, name),
      (option, each) => setText(option, each.name + (each.state === "offline" ? " (offline)" : "")),
    );
    device.value = draft.device;
    reset.disabled = Object.keys(draft.options).length === 0;
    panels.forEach((each) => each.show());
    markFault(element, draft.fault);
  };
  return element;
}
