// The console's state, and what its controls do.

import { floats, follow, post, request } from "./api.js";
import { byId, make, setChildren, setFacts, setNotice, setState, setText } from "./dom.js";
import { Preview } from "./painting.js";
import { Paper } from "./paper.js";
import { drawSweep } from "./phosphor.js";
import { duration, length, moment, paper, sides } from "./words.js";

const HISTORY_SHOWN = 100;

const jobs = new Map();
let devices = [];
let chosen = {}; // { job } or { device }
let upload = null; // { file, report }
let previewed = {};
const sheet = new Paper(byId("paper"));

const isOver = (job) => ["done", "cancelled", "failed"].includes(job.state);
const nameOf = (job) => job.name || `Job ${job.job}`;
const deviceNamed = (name) => devices.find((device) => device.name === name);
const isOnMachine = (job) => job.devices.some((name) => deviceNamed(name)?.machine);

// Makes a handler that shows what goes wrong.
const attempt = (work) => async (event) => {
  setNotice(byId("problem"), "");
  try {
    await work(event);
  } catch (error) {
    setNotice(byId("problem"), error.message);
  }
};

function choose(what) {
  chosen = what;
  render();
  scrollTo(0, 0);
}

async function order(job, action, query) {
  const report = await post(`jobs/${job.job}/${action}`, query);
  if (!jobs.has(report.job)) {
    jobs.set(report.job, report);
  }
  choose({ job: report.job });
}

async function download(job) {
  const address = URL.createObjectURL(await (await request("GET", `jobs/${job.job}/svg`)).blob());
  Object.assign(make("a"), { href: address, download: `${nameOf(job).replace(/\.\w+$/, "")}.svg` }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

function actionsFor(job) {
  const waits = job.state === "paused" || job.state === "held";
  const resume = () => order(job, "resume", { confirm: job.position_lost });
  const cancel = () => confirm(`Cancel “${nameOf(job)}”? It cannot be resumed.`) && order(job, "cancel");
  const resumeLabel = job.wanted_pen ? `Pen ${job.wanted_pen} is in` : job.position_lost ? "The position is right: resume" : "Resume";
  return [
    job.dry_run && { label: "Plot", isPrimary: true, run: () => order(job, "reprint") },
    waits && { label: resumeLabel, isPrimary: true, run: resume },
    !waits && !isOver(job) && isOnMachine(job) && { label: "Pause", isPrimary: true, run: () => order(job, "pause") },
    !isOver(job) && { label: "Cancel", run: cancel },
    isOver(job) && !job.dry_run && { label: "Reprint", run: () => order(job, "reprint") },
    { label: "Download SVG", run: () => download(job) },
  ].filter(Boolean);
}

// A job that is still being sent is fetched again as it grows, but never twice at once.
async function loadPreview(job) {
  const isSame = previewed.job === job.job;
  const version = `${job.vertices} ${job.strokes} ${job.fills}`;
  if (isSame && (previewed.isLoading || previewed.version === version)) {
    return;
  }
  const mine = (previewed = { job: job.job, version, isLoading: true });
  if (!isSame) {
    sheet.show(new Preview(new Float32Array(), sides(job.page)), false);
  }
  const records = await floats(`jobs/${job.job}/preview`).catch((error) => {
    mine.remark = error.message;
    return new Float32Array();
  });
  if (previewed === mine) {
    const preview = new Preview(records, sides(job.page));
    mine.remark ??= preview.isCutShort && "Only the first 3 million points are shown here.";
    sheet.show(preview, isSame);
    setTimeout(() => {
      mine.isLoading = false;
      render();
    }, 500);
  }
}

function renderJob(job) {
  const isUpload = job.job === upload?.report?.job;
  const follows = isOnMachine(job) && !job.dry_run;
  setText(byId("job-name"), nameOf(job));
  setState(byId("job-state"), job.dry_run ? "preview" : job.state);
  setNotice(byId("prompt"), job.reason);
  byId("options").hidden = !isUpload;
  byId("progress").hidden = !follows;
  byId("progress").value = job.progress;
  setChildren(byId("job-actions"), actionsFor(job), (action) => (action.isPrimary ? "primary" : action.label), () => make("button"), (button, action) => {
    setText(button, action.label);
    button.className = action.isPrimary ? "primary" : "";
    button.onclick = attempt(action.run);
  });
  setFacts(byId("facts"), {
    Done: follows && `${Math.floor(100 * job.progress)}%`,
    "Time left": follows && !isOver(job) && duration(job.remaining_s),
    Estimate: job.estimate_s > 0 && duration(job.estimate_s),
    Ink: length(job.drawn_mm),
    Travel: length(job.travel_mm) + (job.strokes_before ? `, down from ${length(job.travel_mm_before)}` : ""),
    Strokes: job.strokes.toLocaleString(),
    Paper: paper(job.page),
    Device: job.devices.join(", "),
  });
  sheet.setProgress(follows ? job.progress : 1);
  loadPreview(job);
  const warnings = [...(isUpload ? upload.report : job).warnings, previewed.remark].filter(Boolean);
  byId("warnings").replaceChildren(...warnings.map((text) => make("li", text)));
}

function renderDevice(device) {
  setText(byId("device-name"), device.name);
  setState(byId("device-state"), device.state);
  setNotice(byId("device-note"), device.note);
  byId("controls").hidden = !device.machine;
  byId("screen").hidden = !hasBeam(device);
  byId("controls").querySelectorAll("button").forEach((button) => (button.disabled = device.state === "plotting"));
  setFacts(byId("device-facts"), {
    Refresh: device.refresh_hz > 0 && `${device.refresh_hz.toFixed(0)} Hz`,
    "Dropped frames": hasBeam(device) && String(device.dropped_frames),
    Underruns: hasBeam(device) && String(device.underruns),
    Paper: paper(device.page),
    URI: device.uri,
  });
}

const hasBeam = (device) => device?.driver === "scope" && device.state === "showing";

async function followBeam() {
  const device = deviceNamed(chosen.device);
  if (hasBeam(device) && !document.hidden) {
    await floats(`devices/${device.name}/beam`).then((samples) => drawSweep(byId("phosphor"), samples), () => {});
  }
  setTimeout(followBeam, hasBeam(device) ? 40 : 300);
}

function renderList(id, entries) {
  const create = () => make("li", make("button", make("b"), Object.assign(make("span"), { className: "state" }), make("small")));
  setChildren(byId(id), entries, (entry) => entry.key, create, ({ firstChild: button }, entry) => {
    setText(button.children[0], entry.name);
    setState(button.children[1], entry.state);
    setText(button.children[2], entry.detail);
    button.ariaCurrent = String(entry.target.job === chosen.job && entry.target.device === chosen.device);
    button.onclick = () => choose(entry.target);
  });
}

function render() {
  const listed = [...jobs.values()].filter((job) => !job.dry_run).sort((a, b) => a.job - b.job);
  const entryOf = (job) => ({
    key: job.job,
    name: nameOf(job),
    state: job.state,
    detail: `${job.devices.join(", ")} · ${isOver(job) ? moment(job.created) : `${Math.floor(100 * job.progress)}%`}`,
    target: { job: job.job },
  });
  renderList("queue", listed.filter((job) => !isOver(job)).map(entryOf));
  renderList("history", listed.filter(isOver).slice(-HISTORY_SHOWN).reverse().map(entryOf));
  renderList("devices", devices.map(({ name, state, driver, page }) => ({ key: name, name, state, detail: `${driver} · ${paper(page)}`, target: { device: name } })));

  const preferred = devices.find((device) => device.machine) ?? devices.find((device) => device.default);
  const offer = (device) => new Option(device.name, device.name, device === preferred, device === preferred);
  setChildren(byId("options").elements.device, devices, (device) => device.name, offer, () => {});

  const [job, device] = [jobs.get(chosen.job), deviceNamed(chosen.device)];
  byId("welcome").hidden = Boolean(job || device);
  byId("job").hidden = !job;
  byId("device").hidden = !device;
  job && renderJob(job);
  device && renderDevice(device);
}

async function preview(file) {
  const { device, page, fit, optimize, hatch } = byId("options").elements;
  const query = {
    name: file.name,
    device: device.value,
    page: page.value === "device" ? deviceNamed(device.value).page.replace("unknown", "") : page.value,
    margin: fit.checked ? 10 : "",
    optimize: optimize.checked,
    fill: hatch.checked ? "hatch" : "",
  };
  setText(byId("choose"), "Reading…");
  try {
    upload = { file, report: await post("uploads", query, file) };
  } finally {
    setText(byId("choose"), "Open a file…");
  }
  jobs.set(upload.report.job, upload.report);
  choose({ job: upload.report.job });
}

byId("choose").onclick = () => byId("file").click();
byId("file").onclick = ({ target }) => (target.value = "");
byId("file").onchange = attempt(({ target }) => target.files[0] && preview(target.files[0]));
byId("options").onchange = attempt(() => preview(upload.file));
byId("travel").onchange = ({ target }) => sheet.setTravel(target.checked);
byId("zoom-in").onclick = () => sheet.zoom(1.5);
byId("zoom-out").onclick = () => sheet.zoom(1 / 1.5);
byId("zoom-fit").onclick = () => sheet.fit();
byId("controls").onclick = attempt(async ({ target: { dataset } }) => {
  const [dx, dy] = (dataset.jog ?? "").split(",").map((way) => way * byId("step").value);
  if (dataset.jog || dataset.order) {
    await post(`devices/${chosen.device}/${dataset.order ?? "jog"}`, dataset.jog ? { dx, dy } : {});
  }
});

for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
  });
}
addEventListener("drop", attempt(({ dataTransfer }) => dataTransfer.files[0] && preview(dataTransfer.files[0])));

follow({
  onOpen() {
    jobs.clear();
    setState(byId("connection"), "connected");
    setNotice(byId("problem"), "");
  },
  onMessage(message) {
    devices = message.devices ?? devices;
    message.jobs?.forEach((job) => jobs.set(job.job, job));
    if (!chosen.job && !chosen.device) {
      chosen = { job: message.jobs?.find((job) => !isOver(job) && !job.dry_run)?.job };
    }
    render();
  },
  onClose(cause) {
    setState(byId("connection"), "offline");
    setNotice(byId("problem"), cause);
  },
});
followBeam();
