// Keeps an operator informed who is looking elsewhere: by the tab's title, and by notifications.

import { byId, setNotice } from "./dom.js";
import { isOver, machineOf, nameOf, state } from "./state.js";
import { penName, percent } from "./words.js";

const WISHES = {
  paper: "Fresh paper is wanted",
  refill: "The pen wants refilling",
  operator: "The plot is waiting for you",
};

// The news that each job last had, or "" if it had none.
const told = new Map();
let finished = null;

function newsOf(job) {
  const pen = job.pens.find(({ number }) => number === job.wanted_pen);
  if (job.state === "paused") {
    return WISHES[job.wants] ?? (pen ? `${penName(pen)} is wanted` : "");
  }
  const wasAskedFor = job.reason === "it was sent with hold=on";
  return (
    { held: wasAskedFor ? "" : "The plot is held", done: "The plot is done", failed: "The plot has failed" }[
      job.state
    ] ?? ""
  );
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
    if (news && told.has(job.job) && told.get(job.job) !== news) {
      finished = isOver(job) && document.hidden ? news : finished;
      byId("notify").checked && notify(news, { body: nameOf(job), icon: "icon.svg" });
    }
    told.set(job.job, news);
  }
  const active = plots.find((job) => !isOver(job) && (job.started || job.state === "plotting"));
  const words = active && (newsOf(active) || (active.state === "paused" ? "Paused" : ""));
  document.title = [active && percent(active.progress), active ? words : finished, active && nameOf(active), "plotd"]
    .filter(Boolean)
    .join(" · ");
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
