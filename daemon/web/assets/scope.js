// The controls of a scope's picture, which take effect while it plays.

import { byId, make, setChildren, setNotice, setText } from "./dom.js";
import { field, isOn, panel, unitOf } from "./fields.js";
import { setSetting, settingsOf } from "./settings.js";
import { attempt, orderDevice } from "./state.js";

// A slider spans the useful part of its option's range, and more if the value lies beyond that.
const SLIDERS = {
  gain: { label: "Gain", min: 0.1, max: 2, step: 0.01 },
  rotation: { label: "Rotation", step: 0.5 },
  "gain-x": { label: "Width", min: 0.1, max: 2, step: 0.01 },
  "gain-y": { label: "Height", min: 0.1, max: 2, step: 0.01 },
  "offset-x": { label: "Right", step: 0.01 },
  "offset-y": { label: "Up", step: 0.01 },
  refresh: { label: "Refresh", min: 25, max: 200, step: 1 },
  "coupling-hz": { label: "Coupling", max: 30, step: 0.1 },
};
const SWITCHES = { "invert-x": "Mirror left and right", "invert-y": "Mirror top and bottom", swap: "Swap X and Y" };
const SIGNS = { degrees: "°", Hz: " Hz" };

const list = make("div.fields");
const figure = make("button", "Show the test figure");
const advice = make("p.hint");
const note = make("p.notice", { role: "status" });
const element = panel("Picture", true, list, note, make("div.row", figure), advice);
element.style.marginBottom = ".6rem";
byId("settings").prepend(element);

// A drag gives values faster than they can be set, so only the newest waits its turn. The slider
// shows the daemon's value again once the last has been answered.
function slider(device, setting) {
  const { label, step, min = setting.least, max = setting.most } = SLIDERS[setting.key];
  const control = make("input", { type: "range", name: `live-${setting.key}`, min, max, step });
  const words = make("span");
  const row = make("label.field", { title: setting.help }, words, control);
  const say = (value) => setText(words, `${label}, ${Number(value)}${SIGNS[unitOf(setting)] ?? ""}`);
  let told; // by the list of settings, which lags behind the answer to a change
  let known;
  let wanted = null;
  const showKnown = () => {
    if (control.ariaBusy !== "true") {
      Object.assign(control, { min: Math.min(control.min, known), max: Math.max(control.max, known), value: known });
      say(known);
    }
  };
  row.show = (value) => {
    if (value !== told) {
      told = known = value;
      showKnown();
    }
  };
  control.oninput = async () => {
    say((wanted = control.value));
    if (control.ariaBusy === "true") {
      return;
    }
    control.ariaBusy = "true";
    while (wanted !== null) {
      const value = wanted;
      wanted = null;
      await attempt(async () => {
        await orderDevice(device.name, "settings", { [setting.key]: value });
        known = value;
      })();
    }
    control.ariaBusy = "false";
    showKnown();
  };
  return row;
}

// A default is sent by name, as leaving it out might bring back the configuration's value.
function toggle(device, setting) {
  const spec = { ...setting, name: `live-${setting.key}`, default: "" };
  return field(spec, (value) => setSetting(device, setting.key, value), { label: SWITCHES[setting.key] });
}

// Gives whether the device has these controls.
export function showScope(device) {
  const settings = settingsOf(device);
  const shown = [...Object.keys(SLIDERS), ...Object.keys(SWITCHES)]
    .map((key) => settings.find((setting) => setting.key === key && setting.live))
    .filter(Boolean);
  element.hidden = !device.screen || shown.length === 0;
  setChildren(
    list,
    element.hidden ? [] : shown,
    ({ key }) => String([device.name, key]),
    (setting) => (setting.key in SLIDERS ? slider : toggle)(device, setting),
    (row, setting) => row.show(setting.value, isOn(setting.default)),
  );
  setNotice(note, device.state === "showing" ? device.note : "");
  figure.disabled = device.job !== 0;
  figure.onclick = attempt(() => orderDevice(device.name, "test-figure"));
  setText(
    advice,
    device.job !== 0
      ? `The test figure can be shown when job ${device.job} is over.`
      : "Its circle should be round, its square closed, and its F the right way round.",
  );
  return !element.hidden;
}
