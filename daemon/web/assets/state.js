// What the daemon has told, and what the page is showing.

import { get, post } from "./api.js";
import { byId, setText } from "./dom.js";

export const state = {
  jobs: new Map(),
  devices: [],
  machines: [], // more about the devices that are machines
  tables: null, // of options
  isOffline: false, // the events have stopped
  chosen: {}, // one of { job }, { device }, { draft: true } and { setup: true }
};

export const isOver = (job) => ["done", "cancelled", "failed"].includes(job.state);
export const isWaiting = (job) => job.state === "paused" || job.state === "held";
export const nameOf = (job) => job.name || `Job ${job.job}`;
export const deviceNamed = (name) => state.devices.find((device) => device.name === name);
export const machineNamed = (name) => state.machines.find((machine) => machine.name === name);
export const machineOf = (job) => job.devices.map(machineNamed).find(Boolean);

// Ink off the page is part of `cut_mm`, and not of `drawn_mm`.
export const beyondReach = (job) => job.cut_mm - job.off_page_mm;
export const canTrace = (job, machine) => machine?.orders.includes("trace") && beyondReach(job) < job.drawn_mm;

const listeners = [];
let isDue = false;

export function onChange(listener) {
  listeners.push(listener);
}

// Several changes in one turn are shown together.
export function changed() {
  if (!isDue) {
    isDue = true;
    queueMicrotask(() => {
      isDue = false;
      listeners.forEach((listener) => listener());
    });
  }
}

export function choose(what) {
  state.chosen = what;
  byId("menu").ariaExpanded = "false";
  changed();
  scrollTo(0, 0);
}

export function showProblem(text) {
  setText(byId("problem-text"), text ?? "");
  byId("problem").hidden = !text;
}

// Makes a handler that shows what goes wrong. Its button takes no second press meanwhile.
export const attempt = (work) => async (event) => {
  const control = event?.currentTarget instanceof HTMLButtonElement ? event.currentTarget : {};
  if (control.ariaBusy === "true") {
    return;
  }
  control.ariaBusy = "true";
  showProblem("");
  try {
    await work(event);
  } catch (error) {
    showProblem(error.message);
  } finally {
    control.ariaBusy = "false";
  }
};

export async function refreshDevices() {
  Object.assign(state, await get("machines"));
  changed();
}

export async function orderDevice(name, order, query) {
  try {
    return await post(`devices/${encodeURIComponent(name)}/${order}`, query);
  } finally {
    await refreshDevices();
  }
}

// The events may have brought a later report than this reply.
export function showJob(report) {
  if (!state.jobs.has(report.job)) {
    state.jobs.set(report.job, report);
  }
  choose({ job: report.job });
}

// For when the events may be late. If they bring a report meanwhile, that one stays.
export async function refreshJob(number) {
  const shown = state.jobs.get(number);
  const report = await get(`jobs/${number}`);
  if (state.jobs.get(number) === shown) {
    state.jobs.set(number, report);
    changed();
  }
}
