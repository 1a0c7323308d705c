// Adds a machine, by the same steps as `plotctl setup`.

import { openSocket, post } from "./api.js";
import { findMachine, formatUri } from "./finding.js";
import { GivenUp, beginInterview, pick, proceed, question, say, yesOrNo } from "./interview.js";
import { choose, isOver, isWaiting, orderDevice, state, until } from "./state.js";
import { capital } from "./words.js";

const CONTACT_FIGURE_PLACES = 3;
const thousandths = (number) => String(Number(number.toFixed(3)));
const settingsIn = (text) => [...text.matchAll(/(\S+?)=(\S*)/g)].map(([, key, value]) => [key, value]);

class Setup {
  constructor({ uri, heard }) {
    Object.assign(this, { uri, heard, isAdded: false });
  }

  async run() {
    const { driver } = this.uri;
    await this.chooseName();
    await this.untilItWorks(() => this.change({}));
    if (driver !== "hpgl") {
      await this.order("same"); // it may have the same name as another device's
    }
    if (driver === "gcode") {
      await this.findAxes();
      await this.offerToHoldMotors();
    } else if (driver === "ebb") {
      await this.pushIntoCorner("top left");
    }
    if (driver !== "hpgl") {
      await this.findHeight("down", "should just press on the paper");
      await this.findHeight("up", "should be clear of the paper");
    }
    if (await yesOrNo("Draw a test figure?", "It is 30 by 20 mm, near the corner, and needs a fresh sheet.")) {
      await this.untilItWorks(() => this.draw({}));
      await proceed(
        "Look at the figure",
        "It should be a square of 20 mm, with an F beside it that reads the right way round.",
        "Next",
      );
    }
    if (
      driver !== "hpgl" &&
      (await this.valueOf("pen")) !== "custom" &&
      (await yesOrNo(
        "Find where the pen meets the paper?",
        "Plots with many lifts then go faster. You can do without.",
      ))
    ) {
      await this.findContact();
    }
    if (driver !== "hpgl") {
      await this.offerToNameMachine();
    }
    await this.save();
  }

  async chooseName() {
    const isTaken = (name) => state.devices.some((device) => device.name.toLowerCase() === name.toLowerCase());
    let usual = "plotter";
    for (let number = 2; isTaken(usual); number++) {
      usual = `plotter${number}`;
    }
    const inputs = [{ name: "name", label: "One word", value: usual, pattern: "[\\w.\\-]+", required: true }];
    for (let remark = this.heard; ; remark = "That name is taken.") {
      this.name = (await question("What should it be called?", remark, { yes: "Next" }, { inputs })).name;
      if (await this.tryOut()) {
        return;
      }
      this.socket.close();
    }
  }

  // The daemon forgets the device if this socket closes before it is saved, as when the page is left.
  tryOut() {
    this.socket = openSocket("draw");
    return new Promise((resolve) => {
      this.socket.onopen = () => this.socket.send(`try ${this.name}`);
      this.socket.onmessage = ({ data }) => resolve(!data.startsWith("error"));
      this.socket.onclose = () => resolve(false);
    });
  }

  // A refused change is undone. An empty value takes back an earlier change.
  async change(changes) {
    if (this.isAdded) {
      await orderDevice(this.name, "settings", changes);
    } else if (this.socket.readyState === WebSocket.OPEN) {
      const options = { ...this.uri.options, ...changes };
      await orderDevice(this.name, "add", { uri: formatUri({ ...this.uri, options }) });
      this.isAdded = true;
    } else {
      throw new Error("The connection to the daemon was lost. Give this set-up up, and begin again.");
    }
  }

  async offerToNameMachine() {
    const device = await this.order("name");
    const inputs = [{ name: "name", label: "3 to 16 letters and digits" }];
    for (let fault = ""; device.takes_name && !device.machine_name; ) {
      const { name, answer } = await question(
        "Give the machine a name?",
        ["It stores the name, by which plotd tells it from others of its kind.", fault],
        { yes: "Name it", no: "Leave it without" },
        { inputs },
      );
      try {
        return answer === "yes" && (await orderDevice(this.name, "name", { as: name }));
      } catch (error) {
        fault = error.message;
      }
    }
  }

  async untilItWorks(step) {
    const inputs = [{ name: "settings", label: "Any settings to change, such as baud=9600" }];
    for (let corrections = []; ;) {
      try {
        corrections.length > 0 && (await this.change(Object.fromEntries(corrections)));
        return await step();
      } catch (error) {
        const { settings } = await question("That did not work", error.message, { yes: "Try again" }, { inputs });
        corrections = settingsIn(settings);
      }
    }
  }

  order(order, query) {
    return this.untilItWorks(() => orderDevice(this.name, order, query));
  }

  async valueOf(key) {
    return (await post(`devices/${this.name}/settings`)).settings.find((setting) => setting.key === key)?.value;
  }

  // The owner has just laid paper, and all the figures share the sheet.
  async draw(query) {
    say("Drawing the figure");
    const { job: number } = await post(`devices/${this.name}/test-figure`, { ...query, "ask-paper": "off" });
    const job = () => state.jobs.get(number);
    await until(() => job() && (isOver(job()) || isWaiting(job())));
    const { reason } = job();
    if (job().state !== "done") {
      isOver(job()) || (await post(`jobs/${number}/cancel`));
      throw new Error(reason || "The figure was not finished.");
    }
  }

  async pushIntoCorner(corner) {
    await proceed(`Push the carriage into the ${corner} corner`, "Then lay paper there.");
    await this.order("corner");
  }

  async moves(dx, dy, title) {
    await this.order("jog", { dx, dy });
    const isRight = await yesOrNo(title, "Look at how the pen moved over the paper.");
    await this.order("jog", { dx: -dx, dy: -dy });
    return isRight;
  }

  releaseMotors() {
    return orderDevice(this.name, "motors-off").catch(() => {}); // a carriage can be pushed against them
  }

  async howToFitPen() {
    if ((await this.valueOf("model")) === "idraw") {
      return "Its pen is lifted now: fit it about 3 mm above the paper.";
    }
    return (await this.valueOf("pen")) === "z" && "Fit the pen so that it just touches the paper at Z0.";
  }

  // Marlin and FluidNC are told to hold theirs without a stored setting.
  async offerToHoldMotors() {
    if (["marlin", "fluidnc"].includes(await this.valueOf("firmware"))) {
      return;
    }
    const holds = await yesOrNo("Keep the motors on while it stands?", [
      "Changing a pen then cannot shift the drawing. This stores $1=255 in the machine.",
      (await this.valueOf("model")) === "idraw" &&
        "Without it, an iDraw’s pen also rises by itself whenever it stands.",
    ]);
    await this.change({ "hold-motors": holds ? "on" : "off" });
  }

  // Without switches the axes are tried in the middle, where a wrong direction hits nothing.
  async findAxes() {
    const hasSwitches = (await this.valueOf("endstops")) !== "off";
    const zPen = await this.howToFitPen();
    hasSwitches || (await this.releaseMotors());
    await (hasSwitches
      ? proceed("Clear the bed", ["The machine is about to home.", zPen], "Home it")
      : proceed("Push the carriage to the middle of the bed", zPen));
    await this.order(hasSwitches ? "home" : "corner");
    const goesRight = await this.moves(10, 0, "Did the pen go to the right?");
    const startsAtTop = (await this.valueOf("origin")).startsWith("top");
    const goesUp = await (startsAtTop
      ? this.moves(0, 10, "Did it come towards you?")
      : this.moves(0, -10, "Did it go away from you?"));
    const corner = [goesUp === startsAtTop ? "top" : "bottom", goesRight ? "left" : "right"];
    if (!goesRight || !goesUp) {
      await this.change({
        origin: corner.join("-"),
        "x-axis": goesRight ? "right" : "left",
        "y-axis": goesUp ? "up" : "down",
      });
    }
    if (hasSwitches) {
      await this.order("home");
    } else {
      await this.releaseMotors();
      await this.pushIntoCorner(corner.join(" "));
    }
  }

  async findHeight(key, aim) {
    for (let fault = ""; ;) {
      await this.order(`pen-${key}`);
      const now = await this.valueOf(key);
      const inputs = [{ name: "height", label: "Its height", value: now, required: true }];
      const { height, answer } = await question(
        `The pen is ${key}`,
        [`It ${aim}.`, fault],
        { again: "Try this height", keep: "Keep it" },
        { inputs },
      );
      if (answer === "keep" && height === now) {
        return;
      }
      const changes = height.includes("=") ? Object.fromEntries(settingsIn(height)) : { [key]: height };
      fault = await this.change(changes).then(
        () => "",
        (error) => error.message,
      );
    }
  }

  // Halves the range of heights in which the paper lies, a few times.
  async findContact() {
    const usualDown = await this.valueOf("down");
    const [down, up] = [usualDown, await this.valueOf("up")].map(parseFloat);
    let [touching, clear] = [down, up];
    await this.change({ "quick-lifts": "off" });
    for (let turn = 0; turn < 6; turn++) {
      const height = (touching + clear) / 2;
      await this.order("pen-up");
      await this.change({ down: thousandths(height) });
      await this.order("pen-down");
      const touches = await yesOrNo(
        `Does the pen touch at ${thousandths(height)}?`,
        "Slide a strip of your paper to and fro under the pen, to feel when it drags.",
      );
      [touching, clear] = touches ? [height, clear] : [touching, height];
    }
    await this.order("pen-up");
    const contact = (touching + clear) / 2;
    await this.change({ "quick-lifts": "", down: usualDown, contact: thousandths(contact) });
    if (await yesOrNo("Draw a figure that shows tails and gaps?", "It goes beside the first.")) {
      await this.tuneContact((contact - down) / (up - down), down, up);
    }
  }

  // `share` is how far the contact height lies from `down` to `up`.
  async tuneContact(share, down, up) {
    const step = 1 / 30;
    for (let attempt = 0; ; attempt++) {
      attempt > 0 && attempt % CONTACT_FIGURE_PLACES === 0 && (await proceed("Lay fresh paper"));
      await this.untilItWorks(() => this.draw({ contact: attempt }));
      const fault = await pick("How do the ticks end?", "", {
        well: "At the rules",
        tails: "In hooks, or joined by stray lines",
        gaps: "Short of the rules",
        both: "With both hooks and gaps",
      });
      if (fault === "well") {
        return;
      }
      share += fault === "tails" ? step : -step;
      if (fault === "both" || share < -step || share >= 1 - step) {
        await this.change({ contact: "" });
        await proceed("The pen will be lifted in full", "Check that the paper lies flat.", "Next");
        return;
      }
      await this.change({ contact: thousandths(down + (up - down) * Math.max(0, share)) });
    }
  }

  async save() {
    const { answer } = await question(`Save it as ${this.name}?`, "Jobs that name no device go to the default one.", {
      usual: "Save as the default",
      plain: "Save",
    });
    await this.order("save");
    this.isSaved = true;
    if (answer === "usual") {
      await orderDevice(this.name, "save", { default: true }).catch((error) =>
        proceed("It is saved, but is not the default", capital(error.message), "Next"),
      );
    }
  }
}

let isRunning = false;

export async function addMachine() {
  choose({ setup: true });
  if (isRunning) {
    return;
  }
  let setup;
  isRunning = true;
  beginInterview();
  try {
    setup = new Setup(await findMachine());
    await setup.run();
    choose({ device: setup.name });
  } catch (error) {
    choose({});
    if (setup?.isAdded && !setup.isSaved) {
      await orderDevice(setup.name, "remove").catch(() => {}); // closing the socket does it too, but later
    }
    if (!(error instanceof GivenUp)) {
      throw error;
    }
  } finally {
    setup?.socket?.close();
    isRunning = false;
  }
}
