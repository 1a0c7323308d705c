// The controls at the machine: the pen's heights, the speed, and moving the carriage.

import { post } from "./api.js";
import { carriageOn, downwards, homeCorner } from "./bed.js";
import { byId, make, setButtons, setChildren, setNotice, setText, setValue } from "./dom.js";
import { isNumeric, numberInput, panel, unitOf } from "./fields.js";
import { setSetting, settingsOf } from "./settings.js";
import { attempt, changed, deviceNamed, orderDevice } from "./state.js";

const DIALS = { up: "Pen up", down: "Pen down", speed: "Speed" };
const JOGS = { up: [0, -1, "↑"], left: [-1, 0, "←"], right: [1, 0, "→"], down: [0, 1, "↓"] };

const dials = make("div.dials");
const step = make(
  "select",
  { ariaLabel: "Length of a jog", onchange: changed },
  ...[0.1, 1, 10, 50].map((mm) => new Option(`${mm} mm`, mm, mm === 10, mm === 10)),
);
const jogs = Object.entries(JOGS).map(([way, [, , sign]]) => make(`button.${way}`, { ariaLabel: `Jog ${way}` }, sign));
const pad = make("div.pad", { role: "group", ariaLabel: "Jog" }, jogs[0], jogs[1], step, jogs[2], jogs[3]);
const orders = make("div.orders");
const advice = make("p.hint");
const element = panel("At the machine", true, dials, make("div.moving", pad, orders), advice);
byId("machine").append(element);

// A job's own values come first. Without a speed of its own, a G-code machine draws at its feed.
function valueOf(setting, settings, machine) {
  const own = { speed: machine.pen_speed, down: machine.pen_height }[setting.key] ?? null;
  if (own !== null) {
    return own;
  }
  const feed = settings.find(({ key }) => key === "feed");
  return setting.value || (setting.key === "speed" && feed ? String(Math.round(feed.value / 6) / 10) : "");
}

function dial(device, setting) {
  const label = DIALS[setting.key];
  const input = numberInput({
    name: setting.key,
    min: setting.least ?? "",
    max: setting.most ?? "",
    placeholder: setting.if_unset,
  });
  const commit = () => input.reportValidity() && setSetting(device, setting.key, input.value);
  const notch = setting.key === "speed" ? 5 : setting.unit === "mm" ? 0.1 : 1;
  const nudge = (way) => () => {
    const value = Number((Number(input.value) + way * notch).toFixed(3));
    if (
      input.value !== "" &&
      value >= (setting.least ?? value) &&
      value <= (setting.most ?? value) &&
      (value > 0 || setting.key !== "speed")
    ) {
      input.value = value;
      commit();
    }
  };
  input.onchange = commit;
  return make(
    "div.dial",
    make("label", make("span", label + (unitOf(setting) ? `, ${unitOf(setting)}` : "")), input),
    make("button.icon", { ariaLabel: `${label}: less`, onclick: nudge(-1) }, "−"),
    make("button.icon", { ariaLabel: `${label}: more`, onclick: nudge(1) }, "+"),
    setting.key !== "speed" && make("button.test"),
  );
}

function showDials(device, machine) {
  const settings = settingsOf(device);
  const shown = Object.keys(DIALS)
    .map((key) => settings.find((setting) => setting.key === key && isNumeric(setting)))
    .filter(Boolean);
  const isPlotting = device.state === "plotting";
  setChildren(
    dials,
    shown,
    ({ key, unit }) => String([device.name, key, unit]),
    (setting) => dial(device, setting),
    (row, setting) => {
      setValue(row.querySelector("input"), valueOf(setting, settings, machine));
      const test = row.querySelector(".test");
      if (test) {
        setText(test, isPlotting ? "Pause, test" : "Test");
        test.ariaLabel = `${isPlotting ? "Pause and test" : "Test"} pen ${setting.key}`;
        test.disabled = !isPlotting && !machine.orders.includes("pen-up");
        test.onclick = attempt(async () => {
          if (isPlotting) {
            await post(`jobs/${device.job}/pause`);
          }
          await orderDevice(device.name, `pen-${setting.key}`);
        });
      }
    },
  );
  return shown.some(({ key }) => key === "down");
}

// A jog stops at the edge of the bed.
function showJogs(machine) {
  const { bed } = machine;
  const at = machine.orders.includes("jog") && carriageOn(bed, machine);
  Object.values(JOGS).forEach(([right, down], i) => {
    const [axis, way] = right ? [0, right] : [1, down * downwards(bed)];
    const room = at ? way * (bed.outline[axis + (way > 0 ? 2 : 0)] - at[axis]) : 0;
    const mm = Math.min(Number(step.value), Math.floor(100 * room) / 100);
    jogs[i].disabled = mm < 0.03;
    jogs[i].onclick = attempt(() => orderDevice(machine.name, "jog", { dx: right * mm, dy: down * mm }));
  });
}

function adviceFor(device, machine) {
  if (device.state === "plotting") {
    return "A new height or speed counts from the next stroke. Pause to move the carriage.";
  }
  if (machine.position_lost && device.state !== "offline") {
    const homing = machine.switches ? "Home it, or push" : "Push";
    return `It may have lost its position. ${homing} the carriage into the ${homeCorner(machine.bed)}, and say so.`;
  }
  return "";
}

// The panel starts folded where the machine is not the subject of the page.
export function showMachine(machine, isOpen) {
  const device = deviceNamed(machine.name);
  if (element.dataset.opens !== String(isOpen)) {
    element.open = isOpen;
    element.dataset.opens = isOpen;
  }
  setText(element.querySelector("summary small"), machine.name);
  const hasHeights = showDials(device, machine);
  showJogs(machine);
  const action = (order, label, isShown = true) =>
    isShown && machine.orders.includes(order) && { label, run: attempt(() => orderDevice(machine.name, order)) };
  setButtons(orders, [
    action("connect", "Connect"),
    action("pen-up", "Pen up", !hasHeights),
    action("pen-down", "Pen down", !hasHeights),
    action("home", "Home"),
    action("origin", "Origin is here", !machine.position_lost && device.job === 0),
    action("corner", "It is in the corner", machine.position_lost && device.job === 0),
    action("motors-off", "Motors off"),
  ]);
  setNotice(advice, device.job !== 0 && device.state !== "plotting" ? "" : adviceFor(device, machine));
}
