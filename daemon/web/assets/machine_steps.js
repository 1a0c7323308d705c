// The steps that make a machine ready to go on from a stop.

import { homeCorner, pageToBed, transform } from "./bed.js";
import { attempt, changed, deviceNamed, orderDevice, refreshDevices } from "./state.js";
import { offers } from "./stops.js";
import { place } from "./words.js";

// Where a machine in doubt takes its pen to be, if that could be true. A board that has restarted
// counts from nothing, and nobody must be led to vouch for that count.
export function believedPlace(job, machine, bed) {
  if (!job.started || !bed || !machine.position_lost || machine.carriage.length === 0) {
    return undefined;
  }
  const onBed = transform(new DOMMatrix(bed.axes_to_bed), machine.carriage);
  const [x, y] = transform(pageToBed(bed).inverse(), onBed);
  const isOnInk = job.pens.some(({ bounds }) => {
    const [left, top, width, height] = bounds.split(",").map(Number);
    return x > left - 1 && x < left + width + 1 && y > top - 1 && y < top + height + 1;
  });
  const isAt = ([a, b]) => Math.hypot(onBed[0] - a, onBed[1] - b) < 2;
  const [x0, y0, x1, y1] = bed.outline;
  const zeros = [bed.origin, [x0, y0], [x0, y1], [x1, y0], [x1, y1]];
  return isOnInk && !zeros.some(isAt) ? onBed : undefined;
}

// Where the stop has a remedy for a way of finding the position, the step has no second button for it.
function positionStep(stop, machine, isNext, believed, choice) {
  const order = (name, label, remedy) =>
    machine.orders.includes(name) &&
    !offers(stop, remedy) && { label, run: attempt(() => orderDevice(machine.name, name)) };
  const vouch = () => {
    choice.vouches = true;
    changed();
  };
  choice.vouches &&= Boolean(believed);
  const pushing = `push the carriage into the ${homeCorner(machine.bed)} of the bed`;
  const sentences = [
    "The machine may have lost its position.",
    believed && `It takes its pen to be at the cross, at ${place(believed)}. If that is wrong:`,
    machine.z_pen && "First let the pen touch the paper at Z0.",
    machine.switches ? `Home it on its switches, or ${pushing}.` : `Switch its motors off, and ${pushing}.`,
  ];
  return {
    key: "position",
    isDone: !machine.position_lost || choice.vouches,
    text: sentences.filter(Boolean).join(" "),
    actions: isNext && [
      believed && !offers(stop, "confirm") && { label: "It is at the cross", run: vouch },
      order("home", "Home it", "home"),
      order("motors-off", "Motors off"),
      order("origin", "It is in the corner", "corner"),
    ],
  };
}

// `choice` is what the operator has chosen at this stop. A step stays in the list once it has been
// needed, so that the numbers do not change.
export function machineSteps(job, stop, machine, bed, choice) {
  const isOffline = deviceNamed(machine.name).state === "offline" && !machine.orders.includes("connect");
  const hasBegun = job.started && deviceNamed(machine.name).job === job.job; // on this machine
  const isApart = isOffline || (hasBegun && machine.carriage.length === 0 && !machine.position_lost);
  const all = [
    (isOffline || choice.needed.has("plug")) && {
      key: "plug",
      isDone: !isOffline,
      text: "Plug the machine in, and switch it on.",
      actions: [{ label: "Look again", run: attempt(refreshDevices) }],
    },
    hasBegun &&
      (isApart || choice.needed.has("connect")) && {
        key: "connect",
        isDone: !isApart,
        text: "Connect to it. Nothing moves yet.",
        actions: machine.orders.includes("connect") && [
          { label: "Connect", run: attempt(() => orderDevice(machine.name, "connect")) },
        ],
      },
    (machine.position_lost || choice.needed.has("position")) &&
      positionStep(stop, machine, !isApart, believedPlace(job, machine, bed), choice),
  ].filter(Boolean);
  all.forEach((step) => choice.needed.add(step.key));
  return all;
}
