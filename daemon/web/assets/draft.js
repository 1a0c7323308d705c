// The plot that is being set up: its file, its choices, and the preview that follows them.

import { post, request } from "./api.js";
import { withoutContradictions } from "./contradictions.js";
import { OF_ONE_PEN, renumbered } from "./pen_choices.js";
import { Picture } from "./picture.js";
import { changed, choose, deviceNamed, machineNamed, nameOf, onChange, refreshDevices, state } from "./state.js";

// These belong to one drawing, or change its size, so they are not remembered for the next.
const OF_THE_DRAWING = /^(name|crop|fit|scale|margin|dpi|sheet|layer|copies|eye|at|ask-paper|z-down|pens|pen-.*)$/;

// An earlier job has these from its file, so a reset leaves them.
const OF_THE_FILE = /^(own-.*|keep-origin|occlude|as-seen|work-balance)$/;

export let draft = null;

function recall(key, storage = localStorage) {
  try {
    return JSON.parse(storage.getItem(key));
  } catch {
    return null;
  }
}

const only = (options, isKept) => Object.fromEntries(Object.entries(options).filter(([name]) => isKept(name)));

const asOptions = (settings) => Object.fromEntries(settings.map((setting) => setting.split(/=(.*)/s)));

const decidesPens = (name) => name === "max-pens" || state.tables.reading.some((spec) => spec.name === name);

// After a reload it has no `file`, and lives on the daemon's copy.
class Draft {
  constructor({ name, key, file, isFile = Boolean(file), device, options }) {
    Object.assign(this, { name, key, file, isFile, device, picture: null, pens: [], fault: null, isBusy: false });
    this.isModel = /\.(obj|stl)$/i.test(name) && isFile;
    this.options = withoutContradictions(options ?? this.remembered);
    this.firstOptions = isFile ? {} : only(options, (option) => OF_THE_FILE.test(option));
  }

  get memoryKey() {
    return `${this.isModel ? "model choices" : "choices"} ${this.device}`;
  }

  get remembered() {
    return only(recall(this.memoryKey) ?? {}, (name) => !OF_THE_DRAWING.test(name));
  }

  // A value of "" stands for the default.
  set(changes) {
    const all = { ...this.options, ...changes };
    this.options = withoutContradictions(
      only(all, (name) => all[name] !== ""),
      changes,
    );
    if (this.isFile) {
      localStorage.setItem(this.memoryKey, JSON.stringify(this.options));
    }
    this.refresh(Object.keys(changes)[0]);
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
    if (this.isFile) {
      const kept = only(this.options, (name) => OF_THE_DRAWING.test(name) && name !== "pen-height");
      this.options = withoutContradictions({ ...this.remembered, ...kept }, kept);
    }
    this.refresh();
  }

  // The daemon keeps only a few drafts, and none over a restart.
  async ask(action, options, signal) {
    const send = () =>
      request("POST", `drafts/${this.key}/${action}`, { ...options, device: this.device }, undefined, signal);
    try {
      return await send();
    } catch (error) {
      if (error.status !== 404 || !this.file) {
        throw error;
      }
      this.key = (await post("drafts", { name: this.name }, this.file)).draft;
      return send();
    }
  }

  async order(action, more = {}) {
    return (await this.ask(action, { ...this.options, ...more })).json();
  }

  // A preview leaves out the pens that are switched off, and has the real pens' colours, so the
  // drawing's own list is looked up apart. If that has changed, the choices about each pen follow its colour.
  async preview(signal) {
    const pictureWith = async (options) =>
      new Picture(await (await this.ask("preview", options, signal)).arrayBuffer());
    const penChoices = JSON.stringify(only(this.options, decidesPens));
    if (penChoices !== this.penChoices && Object.keys(this.options).some((name) => OF_ONE_PEN.test(name))) {
      const { pens } = (await pictureWith(only(this.options, (name) => !OF_ONE_PEN.test(name)))).job;
      this.options = this.penChoices ? renumbered(this.options, this.pens, pens) : this.options;
      Object.assign(this, { pens, penChoices });
    }
    const { options } = this;
    const picture = await pictureWith(options);
    const hasOtherPens = options.pens || options["pen-colour"];
    Object.assign(this, { pens: hasOtherPens ? this.pens : picture.job.pens, penChoices });
    return picture;
  }

  // All about the device that a preview depends on.
  get surroundings() {
    return JSON.stringify([deviceNamed(this.device)?.uri, machineNamed(this.device)?.bed]);
  }

  // A machine whose size is unknown is asked for it by a preview, so that is made when the machine
  // appears. It is also made when the daemon returns.
  follow() {
    const isOffline = state.isOffline || deviceNamed(this.device)?.state === "offline";
    const hasAppeared = (this.wasOffline && !isOffline) || (this.wasCutOff && !state.isOffline);
    Object.assign(this, { wasOffline: isOffline, wasCutOff: state.isOffline });
    if (hasAppeared || (!this.isBusy && this.surroundings !== this.previewedIn)) {
      this.refresh();
    }
  }

  // The preview that is under way is given up, unless only the paper has moved: then the next one
  // reuses its toolpath. `finished` resolves once the picture is up to date.
  refresh(changedOption) {
    Object.assign(this, { isStale: true, changedOption: changedOption ?? this.changedOption });
    if (changedOption !== "offset") {
      this.abandon();
    }
    if (!this.isBusy) {
      this.finished = this.previewUntilFresh();
    }
  }

  abandon() {
    this.underWay?.abort();
  }

  // A fault that names no option is blamed on the last one that was changed.
  async previewUntilFresh() {
    this.isBusy = true;
    changed();
    let outcome;
    while (this.isStale && draft === this) {
      this.isStale = false;
      this.previewedIn = this.surroundings;
      this.underWay = new AbortController();
      outcome = await this.preview(this.underWay.signal).then(
        (picture) => ({ picture, fault: null, changedOption: undefined }),
        ({ message, option = this.fault?.option ?? this.changedOption }) => ({ fault: { message, option } }),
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

function begin(facts, isShown = true) {
  draft?.abandon();
  draft = new Draft(facts);
  if (isShown) {
    choose({ draft: true });
  }
  draft.refresh();
}

// The tab keeps its draft over a reload.
let beforeReload = recall("draft", sessionStorage);

onChange(() => {
  if (draft) {
    const { name, key, isFile, device, options } = draft;
    const isShown = Boolean(state.chosen.draft);
    sessionStorage.setItem("draft", JSON.stringify({ name, key, isFile, device, options, isShown }));
  } else if (beforeReload && state.tables) {
    begin(beforeReload, beforeReload.isShown);
    beforeReload = null;
  }
});

export async function openFile(file) {
  const { draft: key } = await post("drafts", { name: file.name }, file);
  begin({ name: file.name, key, file, device: usualDevice() });
}

export async function openJob(job) {
  const { draft: key, device, options } = await post("drafts", { job: job.job });
  begin({ name: nameOf(job), key, device: usualDevice(device), options: asOptions(options) });
}
