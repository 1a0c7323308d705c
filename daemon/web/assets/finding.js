// The first steps of adding a machine: finding its port, and learning what it is.

import { get, post } from "./api.js";
import { pick, proceed, question, say, yesOrNo } from "./interview.js";

const AXIDRAWS = {
  v3: "AxiDraw V2, V3 or SE/A4",
  a3: "AxiDraw V3/A3 or SE/A3",
  a2: "AxiDraw SE/A2",
  a1: "AxiDraw SE/A1",
  xlx: "AxiDraw V3 XLX",
  minikit: "AxiDraw MiniKit",
  b6: "AxiDraw V3/B6",
  "nextdraw-8511": "NextDraw 8511",
  "nextdraw-1117": "NextDraw 1117",
  "nextdraw-2234": "NextDraw 2234",
};

// The target is left as the daemon has escaped it.
function parseUri(text) {
  const [, driver, target, query] = /^(\w+):([^?]*)\??(.*)$/.exec(text);
  return { driver, target, options: Object.fromEntries(new URLSearchParams(query)) };
}

export function formatUri({ driver, target, options }) {
  const query = Object.entries(options).map(([key, value]) => `${key}=${encodeURIComponent(value)}`);
  return `${driver}:${target}?${query.join("&")}`;
}

async function choosePort() {
  for (;;) {
    const ports = (await get("ports")).devices.filter(({ driver }) => driver !== "scope");
    const answers = {
      ...Object.fromEntries(ports.map(({ uri, name, note }) => [uri, `${name}: ${note}`])),
      "": "Look again",
    };
    const uri = await pick(
      ports.length > 0 ? "Which port is it on?" : "No plotter was found",
      ports.length > 0
        ? ""
        : [
            "Is it plugged into a USB port, and switched on?",
            "For another kind of port, or a machine on the network, run “plotctl setup” on plotd’s own computer.",
          ],
      answers,
    );
    if (uri) {
      return uri;
    }
  }
}

// For a machine that does not say what it is.
async function chooseKind(target) {
  const kind = await pick("What is it?", "Nothing that plotd knows has answered.", {
    cutter: "A vinyl cutter that takes HP-GL",
    hpgl: "An HP or Roland plotter",
    grbl: "A Grbl machine",
    marlin: "A 3-D printer",
    ebb: "An AxiDraw or a NextDraw",
  });
  if (kind === "ebb") {
    return { driver: kind, target, options: {} };
  }
  const isHpgl = kind === "cutter" || kind === "hpgl";
  const inputs = [
    { name: "baud", label: "Baud rate", value: isHpgl ? "9600" : "115200", required: true },
    ...(kind === "cutter"
      ? [
          { name: "size", label: "The size of the material, in mm", value: "600x400", required: true },
          { name: "blade-offset", label: "The blade’s offset in mm, or 0 if the cutter allows for it", value: "0.25" },
        ]
      : []),
  ];
  const options = await question("How is it set up?", "", { yes: "Next" }, { inputs });
  delete options.answer;
  const more = kind === "cutter" ? { model: kind, overcut: "1" } : isHpgl ? {} : { firmware: kind };
  return { driver: isHpgl ? "hpgl" : "gcode", target, options: { ...options, ...more } };
}

async function chooseAxidraw(options, heard) {
  options.model = await pick("Which model is it?", heard, AXIDRAWS);
  if (
    !options.model.startsWith("nextdraw") &&
    (await yesOrNo("Does it have the brushless pen lift?", "That is an upgrade; most do not."))
  ) {
    options.lift = "brushless";
  }
}

// robottini's fork is by far the commonest Grbl 0.9 on a plotter.
async function chooseGcodeMachine(options, heard) {
  const isMarlin = options.firmware === "marlin";
  if (!options.model) {
    const lift = await pick("What lifts the pen?", heard, {
      z: "A stepper motor on the Z axis",
      servo: "A small servo",
    });
    if (lift === "servo" && !isMarlin) {
      options.model = heard.includes("Grbl 0.9") ? "grbl-servo-robottini" : "grbl-servo-cprezzi";
    } else {
      Object.assign(options, lift === "z" && isMarlin ? { model: "printer" } : { pen: lift });
    }
  }
  const inputs = [
    { name: "size", label: "In mm, such as 300x200", value: isMarlin ? "200x200" : "", required: isMarlin },
  ];
  const { size } = await question(
    "How far can the pen go?",
    isMarlin ? "" : "Leave it empty to ask the machine.",
    { yes: "Next" },
    { inputs },
  );
  Object.assign(options, size && { size });
  if (!(await yesOrNo("Does it have switches to home on?"))) {
    options.endstops = "off";
  }
}

export async function findMachine() {
  const port = await choosePort();
  await proceed("Open the port?", "Opening it may restart what is on it.", "Open it");
  say("Asking what it is", "That can take ten seconds.");
  let found = await post("identify", { uri: port });
  // Going on would reset it.
  while (found.state === "busy") {
    await proceed(
      "It is in the middle of a job, or its door is open",
      [`It says: ${found.note}`, "Let it finish, or switch it off and on to give the job up."],
      "Ask again",
    );
    found = await post("identify", { uri: port });
  }
  const uri = found.uri ? parseUri(found.uri) : await chooseKind(parseUri(port).target);
  const heard = found.uri && `It says: ${found.note}`;
  if (uri.driver === "ebb") {
    await chooseAxidraw(uri.options, heard);
  } else if (uri.driver === "gcode") {
    await chooseGcodeMachine(uri.options, heard);
  }
  return { uri, heard };
}
