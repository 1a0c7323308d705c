// The page for a device: a machine's bed, or a scope's screen.

import { bytes } from "./api.js";
import { carriageOn } from "./bed.js";
import { byId } from "./dom.js";
import { drawSweep } from "./phosphor.js";
import { ask } from "./question.js";
import { showScope } from "./scope.js";
import { showSettings } from "./settings.js";
import { attempt, choose, deviceNamed, machineNamed, orderDevice, state } from "./state.js";
import { paper } from "./words.js";

const hasBeam = (device) => device?.state === "showing" && device.refresh_hz > 0;

export async function followBeam() {
  const device = deviceNamed(state.chosen.device);
  if (hasBeam(device) && !document.hidden) {
    const draw = (buffer) => drawSweep(byId("phosphor"), new Float32Array(buffer));
    await bytes("GET", `devices/${encodeURIComponent(device.name)}/beam`).then(draw, () => {});
  }
  setTimeout(followBeam, hasBeam(device) ? 40 : 300);
}

async function remove({ name }) {
  if (await ask(`Remove ${name}?`, "Its settings and its origin are forgotten too.", { yes: "Remove it" })) {
    await orderDevice(name, "remove");
    choose({});
  }
}

// A note about the picture stands below the sliders, which it would otherwise move.
function promptFor(device) {
  if (device.state === "offline") {
    return `It is unplugged or switched off: ${device.note}`;
  }
  return device.state === "showing" ? "" : device.note;
}

export function deviceView(device) {
  const machine = machineNamed(device.name);
  const isScope = showScope(device);
  showSettings(device);
  return {
    name: device.name,
    state: device.state,
    actions: [
      machine?.orders.includes("remove") && { label: "Remove…", run: attempt(() => remove(device)) },
      device.job !== 0 && { label: "Show its job", isPrimary: true, run: () => choose({ job: device.job }) },
      device.job === 0 && { label: "Plot a file…", isPrimary: true, run: () => byId("file").click() },
    ],
    prompt: promptFor(device),
    isBad: device.state === "offline",
    scene: machine && { subject: device.name, bed: machine.bed, carriage: carriageOn(machine.bed, machine) },
    hasBeam: hasBeam(device),
    facts: {
      Refresh: device.refresh_hz > 0 && `${device.refresh_hz.toFixed(0)} Hz`,
      "Dropped frames": hasBeam(device) && String(device.dropped_frames),
      Underruns: hasBeam(device) && String(device.underruns),
      [machine ? "Bed" : "Page"]: paper(device.page),
      // With its settings it would grow during a drag, and push the slider away.
      URI: isScope ? device.uri.split("?")[0] : device.uri,
    },
    panels: ["settings"],
    penWidthOf: machine,
    machine,
    isAtMachine: true,
  };
}
