// Keeps an operator informed who is looking elsewhere: by the tab's title, and by notifications.

import { byId, setNotice } from "./dom.js";
import { isOver, machineOf, nameOf, state } from "./state.js";
import { headlineOf } from "./stops.js";
import { percent } from "./words.js";

const ENDINGS = { done: "The plot is done", failed: "The plot has failed" };

// For each job, the keys of the news that it last had.
const told = new Map();
let finished = null;

// Nobody needs telling that a plot waits where they have paused or held it themselves.
const isOwnDoing = (job, stop) => stop.kind === "operator" && (job.state === "held" || !stop.message);

function newsOf(job) {
  if (job.state in ENDINGS) {
    return [{ key: job.state, title: ENDINGS[job.state], body: nameOf(job) }];
  }
  return job.stops
    .filter((stop) => !isOwnDoing(job, stop))
    .map((stop) => ({
      key: stop.number,
      title: `${stop.device}: ${headlineOf(job, stop)}`,
      body: `${nameOf(job)}\n${stop.message}`,
    }));
}

// A phone shows a notification only through a service worker.
async function notify(title, options) {
  try {
    new Notification(title, options).onclick = () => window.focus();
  } catch {
    await navigator.serviceWorker.register("notifier.js");
    await (await navigator.serviceWorker.ready).showNotification(title, options);
  }
}

export function keepInformed() {
  const plots = [...state.jobs.values()].filter((job) => !job.dry_run && machineOf(job));
  for (const job of plots) {
    const news = newsOf(job);
    const isBeingStarted = !job.started && !isOver(job) && document.hasFocus(); // as just after Plot
    for (const { key, title, body } of news) {
      if (told.has(job.job) && !told.get(job.job).includes(key) && !isBeingStarted) {
        finished = isOver(job) && document.hidden ? title : finished;
        if (byId("notify").checked) {
          notify(title, { body, icon: "icon.svg" });
        }
      }
    }
    told.set(
      job.job,
      news.map(({ key }) => key),
    );
  }
  const active =
    plots.find((job) => !isOver(job) && (job.started || job.state === "plotting")) ??
    plots.find((job) => !isOver(job) && newsOf(job).length > 0);
  const words = active && (newsOf(active)[0]?.title ?? (active.stops.length > 0 && "Paused"));
  const parts = active ? [percent(active.progress), words, nameOf(active)] : [finished];
  document.title = [...(state.isOffline ? ["Offline"] : parts), "plotd"].filter(Boolean).join(" · ");
}

addEventListener("visibilitychange", () => {
  finished = null;
  keepInformed();
});

const isPossible = window.isSecureContext && "Notification" in window;
byId("notify-choice").hidden = !isPossible;
setNotice(
  byId("no-notifications"),
  isPossible ? "" : "This browser notifies only for a page on localhost or over HTTPS.",
);
byId("notify").checked = isPossible && Notification.permission === "granted" && localStorage.getItem("notify") === "on";
byId("notify").onchange = async ({ target }) => {
  const isRefused = target.checked && (await Notification.requestPermission()) !== "granted";
  target.checked &&= !isRefused;
  setNotice(byId("no-notifications"), isRefused ? "The browser does not allow this page to notify you." : "");
  localStorage.setItem("notify", target.checked ? "on" : "off");
};
