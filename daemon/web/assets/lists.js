// The lists of machines, other devices and jobs.

import { byId, make, setChildren, setState, setText } from "./dom.js";
import { draft } from "./draft.js";
import { choose, isOver, nameOf, state } from "./state.js";
import { moment, paper, percent } from "./words.js";

const HISTORY_SHOWN = 100;

function showList(id, entries) {
  const keyOf = (entry) => JSON.stringify(entry.target);
  const create = () => make("li", make("button", make("b"), make("span.state"), make("small")));
  setChildren(byId(id), entries, keyOf, create, ({ firstChild: button }, entry) => {
    setText(button.children[0], entry.name);
    setState(button.children[1], entry.state);
    setText(button.children[2], entry.detail);
    button.classList.toggle("offline", entry.state === "offline");
    button.ariaCurrent = String(keyOf(entry) === JSON.stringify(state.chosen));
    button.onclick = () => choose(entry.target);
  });
}

const jobEntry = (job) => ({
  name: nameOf(job),
  state: job.state,
  detail: `${job.devices.join(", ")} · ${isOver(job) ? moment(job.created) : percent(job.progress)}`,
  target: { job: job.job },
});

const deviceEntry = (device) => ({
  ...device,
  detail: `${device.driver} · ${paper(device.page)}`,
  target: { device: device.name },
});

export function showLists() {
  const jobs = [...state.jobs.values()].filter((job) => !job.dry_run).sort((a, b) => a.job - b.job);
  showList(
    "drafts",
    draft ? [{ name: draft.name, state: "preview", detail: `for ${draft.device}`, target: { draft: true } }] : [],
  );
  showList("devices", state.devices.filter((device) => device.machine).map(deviceEntry));
  showList("recorders", state.devices.filter((device) => !device.machine).map(deviceEntry));
  showList("queue", jobs.filter((job) => !isOver(job)).map(jobEntry));
  showList("history", jobs.filter(isOver).slice(-HISTORY_SHOWN).reverse().map(jobEntry));
}
