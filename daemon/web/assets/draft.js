// The plot that is being set up: its file, its choices, and the preview that follows them.

import { bytes, post } from "./api.js";
import { withoutContradictions } from "./contradictions.js";
import { Picture } from "./picture.js";
import { changed, choose, deviceNamed, machineNamed, nameOf, refreshDevices, state } from "./state.js";

// These belong to one drawing, so they are not remembered for the next.
const OF_THE_DRAWING = /^(name|crop|sheet|copies|eye|at|ask-paper|pens|pen-.*)$/;

// An earlier job has these from its file, so a reset leaves them.
const OF_THE_FILE = /^(own-.*|keep-origin|occlude|as-seen|work-balance)$/;

// These decide which pens there are.
const OF_THE_PENS = ["sheet", "fill", "by-colour", "max-pens", "pen-down", "style"];

const OF_ONE_PEN = /^(pens|pen-(?!down).*)$/;

export let draft = null;

function recall(key) {
  try {
    return JSON.parse(localStorage.getItem(key));
  } catch {
    return null;
  }
}

const only = (options, isKept) => Object.fromEntries(Object.entries(options).filter(([name]) => isKept(name)));

const asOptions = (settings) => Object.fromEntries(settings.map((setting) => setting.split(/=(.*)/s)));

export const paperColourOf = (device) => recall(`paper ${device}`) ?? "#ffffff";

class Draft {
  constructor({ name, key, file, device, options }) {
    Object.assign(this, { name, key, file, device, picture: null, pens: [], fault: "", isBusy: false });
    this.isModel = /\.(obj|stl)$/i.test(name) && Boolean(file);
    this.options = withoutContradictions(options ?? recall(this.memoryKey) ?? {});
    this.firstOptions = only(options ?? {}, (option) => OF_THE_FILE.test(option));
  }

  get memoryKey() {
    return `${this.isModel ? "model choices" : "choices"} ${this.device}`;
  }

  // A value of "" stands for the default.
  set(changes) {
    const renumbers = OF_THE_PENS.some((name) => name in changes && name !== "fill");
    const all = { ...only(this.options, (name) => !renumbers || !OF_ONE_PEN.test(name)), ...changes };
    this.options = withoutContradictions(
      only(all, (name) => all[name] !== ""),
      changes,
    );
    if (this.file) {
      localStorage.setItem(this.memoryKey, JSON.stringify(only(this.options, (name) => !OF_THE_DRAWING.test(name))));
    }
    this.refresh();
  }

  reset() {
    this.set({ ...Object.fromEntries(Object.keys(this.options).map((name) => [name, ""])), ...this.firstOptions });
  }

  // The job options that hold unless they are changed, as the file has them.
  get fileOptions() {
    return asOptions(this.picture?.file?.asks_for ?? []);
  }

  // A height is in the unit of its machine, so it does not come along.
  setDevice(device) {
    this.device = device;
    localStorage.setItem("device", JSON.stringify(device));
    if (this.file) {
      const kept = only(this.options, (name) => OF_THE_DRAWING.test(name) && name !== "pen-height");
      this.options = withoutContradictions({ ...recall(this.memoryKey), ...kept }, kept);
    }
    this.refresh();
  }

  setPaperColour(colour) {
    localStorage.setItem(`paper ${this.device}`, JSON.stringify(colour));
    changed();
  }

  // The daemon keeps only a few drafts, and none over a restart.
  async ask(send, action, options) {
    const query = { ...options, device: this.device };
    try {
      return await send(`drafts/${this.key}/${action}`, query);
    } catch (error) {
      if (error.status !== 404 || !this.file) {
        throw error;
      }
      this.key = (await post("drafts", { name: this.name }, this.file)).draft;
      return send(`drafts/${this.key}/${action}`, query);
    }
  }

  order(action, more = {}) {
    return this.ask(post, action, { ...this.options, ...more });
  }

  async pictureWith(options) {
    return new Picture(await this.ask((path, query) => bytes("POST", path, query), "preview", options));
  }

  // A preview leaves out the pens that are switched off, so they are looked up apart.
  async preview(options) {
    const picture = await this.pictureWith(options);
    const penChoices = String(OF_THE_PENS.map((name) => options[name]));
    if (!options.pens) {
      this.pens = picture.job.pens;
    } else if (penChoices !== this.penChoices) {
      this.pens = (await this.pictureWith({ ...options, pens: "" })).job.pens;
    }
    this.penChoices = penChoices;
    return picture;
  }

  // All about the device that a preview depends on.
  get surroundings() {
    return JSON.stringify([deviceNamed(this.device)?.uri, machineNamed(this.device)?.bed]);
  }

  // A machine whose size is unknown is asked for it by a preview, so that is made when it appears.
  follow() {
    const isOffline = deviceNamed(this.device)?.state === "offline";
    const hasAppeared = this.wasOffline && !isOffline;
    this.wasOffline = isOffline;
    if (hasAppeared || (!this.isBusy && this.surroundings !== this.previewedIn)) {
      this.refresh();
    }
  }

  // Changes that come while a preview is being made are served together by the next one.
  async refresh() {
    this.isStale = true;
    if (this.isBusy) {
      return;
    }
    this.isBusy = true;
    changed();
    let outcome;
    while (this.isStale) {
      this.isStale = false;
      this.previewedIn = this.surroundings;
      outcome = await this.preview(this.options).then(
        (picture) => ({ picture, fault: "" }),
        (error) => ({ fault: error.message }),
      );
      await refreshDevices().catch(() => {}); // the preview may have connected to the machine
      this.isStale ||= this.surroundings !== this.previewedIn;
    }
    Object.assign(this, outcome, { isBusy: false });
    changed();
  }
}

function usualDevice(wanted) {
  const { devices } = state;
  const chosen = state.chosen.device ?? state.jobs.get(state.chosen.job)?.devices[0];
  const candidates = [
    deviceNamed(wanted),
    devices.find((device) => device.name === chosen && (device.machine || state.chosen.device)),
    deviceNamed(recall("device")),
    devices.find((device) => device.machine && device.default),
    devices.find((device) => device.machine),
    devices.find((device) => device.default),
  ];
  return candidates.find(Boolean)?.name;
}

function begin(facts) {
  draft = new Draft(facts);
  choose({ draft: true });
  draft.refresh();
}

export async function openFile(file) {
  const { draft: key } = await post("drafts", { name: file.name }, file);
  begin({ name: file.name, key, file, device: usualDevice() });
}

export async function openJob(job) {
  const { draft: key, device, options } = await post("drafts", { job: job.job });
  begin({ name: nameOf(job), key, device: usualDevice(device), options: asOptions(options) });
}
