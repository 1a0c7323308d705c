// A device's settings, and the form that has them all.

import { post } from "./api.js";
import { byId, make, setChildren } from "./dom.js";
import { field, isOn, panel, specOf } from "./fields.js";
import { attempt, changed, orderDevice, state } from "./state.js";

const known = new Map();

// Each is a row of the driver's table, with the value that it has now. The list is empty at first.
// Any change of a setting shows in the device's URI.
export function settingsOf(device) {
  if (known.get(device.name)?.uri !== device.uri) {
    const entry = { uri: device.uri, settings: known.get(device.name)?.settings ?? [] };
    known.set(device.name, entry);
    post(`devices/${encodeURIComponent(device.name)}/settings`).then(
      ({ settings }) => {
        const values = Object.fromEntries(settings.map(({ key, value }) => [key, value]));
        entry.settings = settings.map((setting) => ({
          ...specOf(state.tables[device.driver], setting.key, values),
          ...setting,
        }));
        changed();
      },
      () => {},
    );
  }
  return known.get(device.name).settings;
}

// Only the one setting is sent, so that the daemon can refuse a height that passes the other. The
// field then shows what still holds, even while it has the focus.
export function setSetting(device, key, value) {
  const focused = document.activeElement;
  const forget = (refusal) => {
    delete focused.dataset.shown;
    changed();
    throw refusal;
  };
  return attempt(() => orderDevice(device.name, "settings", { [key]: value }).catch(forget))();
}

const list = make("div.fields.explained");
const reset = make("button", "Forget what was set here");
const element = panel("All settings", false, list, reset);
byId("settings").append(element);

export function showSettings(device) {
  const settings = settingsOf(device);
  const keyOf = (setting) => String([device.name, setting.key, setting.type, setting.unit]);
  // A default is sent by name, as leaving it out might bring back the configuration's value.
  const create = (setting) =>
    field(
      { ...setting, default: "", if_unset: setting.default || setting.if_unset },
      (value) => setSetting(device, setting.key, value),
      { hasHelp: true },
    );
  setChildren(list, settings, keyOf, create, (each, setting) => {
    each.show(setting.value, isOn(setting.default));
    each.control.disabled = device.job !== 0 && !setting.live;
  });
  const set = settings.filter((setting) => setting.source === "set");
  reset.hidden = set.length === 0 || (device.job !== 0 && set.some((setting) => !setting.live));
  reset.onclick = attempt(() => orderDevice(device.name, "settings", { reset: true }));
  element.hidden = settings.length === 0;
}
