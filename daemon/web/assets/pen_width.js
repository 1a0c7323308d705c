// The panel in which the owner has a test sheet drawn, and stores the pen's width that it shows.

import { byId, labelled, make, setText, setValue } from "./dom.js";
import { numberInput, panel } from "./fields.js";
import { valuesIn, valuesText } from "./pen_choices.js";
import { setSetting, settingsOf } from "./settings.js";
import { attempt, deviceNamed, orderDevice, showJob } from "./state.js";

const draw = make("button", "Draw the sheet");
const width = numberInput({ name: "real-pen-width", min: 0.001 });
const element = panel(
  "The pen’s width",
  false,
  make(
    "p.hint",
    "Solid fills need it. The test sheet has a row of patches. Find the patch with the largest number that shows " +
      "no paper between its lines, and type that number here.",
  ),
  make("div.fields", draw, labelled("Width, mm", width)),
);
byId("pen-width").append(element);

let sheetJob = null;

// The panel comes along to that job's page, as the number is typed when the job is done.
export const isTestSheet = (job) => job.job === sheetJob;

// The width is that of all pens which have none of their own. Without a machine, the panel is hidden.
export function showPenWidth(machine) {
  const device = machine && !machine.bed?.blade && deviceNamed(machine.name);
  const setting = device && settingsOf(device).find(({ key }) => key === "pen-width");
  byId("pen-width").hidden = !setting;
  if (!setting) {
    return;
  }
  const widths = valuesIn(setting.value);
  const usual = widths.get(0)?.trim() ?? setting.default;
  const isPlain = !Number.isNaN(Number(usual));
  width.type = isPlain ? "number" : "text"; // it may have come with a unit
  setValue(width, usual);
  setText(element.querySelector("summary small"), isPlain ? `${usual} mm` : usual);
  width.onchange = () =>
    width.reportValidity() && setSetting(device, "pen-width", valuesText(widths.set(0, width.value.trim())));
  draw.onclick = attempt(async () => {
    const report = await orderDevice(device.name, "test-figure", { "pen-width": true });
    sheetJob = report.job;
    showJob(report);
  });
}
