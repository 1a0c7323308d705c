// Starts the console, and puts the chosen view on the page.

import { follow } from "./api.js";
import { keepInformed } from "./away.js";
import { deviceView, followBeam } from "./device_view.js";
import { byId, setButtons, setFacts, setNotice, setState, setText, setTexts } from "./dom.js";
import { draft, openFile } from "./draft.js";
import { draftView } from "./draft_view.js";
import { offerGrip } from "./grip.js";
import { jobView } from "./job_view.js";
import { showLists } from "./lists.js";
import { showMachine } from "./machine.js";
import { showPenWidth } from "./pen_width.js";
import { addMachine } from "./setup.js";
import { stage } from "./stage.js";
import { attempt, changed, deviceNamed, isOver, onChange, showProblem, state } from "./state.js";
import { place } from "./words.js";

function chosenView({ chosen, jobs }) {
  if (chosen.draft) {
    return draftView(draft);
  }
  const [job, device] = [jobs.get(chosen.job), deviceNamed(chosen.device)];
  return job ? jobView(job) : device && deviceView(device);
}

function showSuggestion(suggestion) {
  const [words, buttons] = byId("suggestion").children;
  byId("suggestion").hidden = !suggestion;
  setText(words, suggestion?.text ?? "");
  setButtons(buttons, [suggestion?.action]);
}

function showView(view) {
  setText(byId("name"), view.name);
  setState(byId("state"), view.state);
  setButtons(byId("actions"), view.actions);
  setNotice(byId("prompt"), view.prompt || "");
  byId("prompt").classList.toggle("bad", Boolean(view.isBad));
  byId("bed").hidden = !view.scene;
  byId("screen").hidden = !view.hasBeam;
  byId("work").classList.toggle("plain", !view.scene && !view.hasBeam);
  byId("thin").parentElement.hidden = byId("travel").parentElement.hidden = !view.scene?.picture;
  byId("progress").hidden = typeof view.progress !== "number";
  byId("progress").value = view.progress || 0;
  stage.show(view.scene ?? {});
  offerGrip(view.onPaperMoved);
  setFacts(byId("facts"), { ...view.facts, "Pen at": view.scene?.carriage && place(view.scene.carriage) });
  setTexts(byId("warnings"), view.warnings ?? []);
  showSuggestion(view.suggestion);
  for (const id of ["recovery", "choices", "job-pens", "settings"]) {
    byId(id).hidden = !view.panels.includes(id);
  }
  byId("machine").hidden = !view.machine;
  if (view.machine) {
    showMachine(view.machine, Boolean(view.isAtMachine));
  }
  showPenWidth(view.penWidthOf);
}

onChange(() => {
  if (!state.tables) {
    return;
  }
  showLists();
  keepInformed();
  const view = chosenView(state);
  byId("welcome").hidden = Boolean(view || state.chosen.setup);
  byId("setup").hidden = !state.chosen.setup;
  byId("work").hidden = !view;
  if (view) {
    showView(view);
  }
});

const open = (file) =>
  attempt(async () => {
    setText(byId("choose"), "Sending…");
    await openFile(file).finally(() => setText(byId("choose"), "Open a file…"));
  })();

byId("choose").onclick = byId("choose-first").onclick = () => byId("file").click();
byId("file").onclick = ({ target }) => {
  target.value = "";
};
byId("file").onchange = ({ target }) => target.files[0] && open(target.files[0]);
byId("add-machine").onclick = byId("add-first").onclick = () => attempt(addMachine)();
byId("dismiss").onclick = () => showProblem("");
byId("menu").onclick = ({ target }) => {
  target.ariaExpanded = String(target.ariaExpanded !== "true");
};

for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
  });
}
addEventListener("drop", ({ dataTransfer }) => dataTransfer.files[0] && open(dataTransfer.files[0]));

// Without the events the page may show what is no longer so, and nothing must be decided on that.
function showConnection(fault) {
  state.isOffline = Boolean(fault);
  setState(byId("connection"), fault ? "offline" : "connected");
  setNotice(byId("offline"), fault);
  for (const id of ["controls", "answers", "choose", "add-machine"]) {
    byId(id).disabled = state.isOffline;
  }
  // A request on the dead connection may never be answered, and its button would stay busy.
  document.querySelectorAll("button[aria-busy=true]").forEach((button) => (button.ariaBusy = "false"));
  changed();
}

// A connection begins with all the jobs, and then all the devices. They are shown together.
let arriving = null;

follow({
  onStart(tables) {
    arriving = { tables, jobs: new Map() };
  },
  onMessage({ devices, machines, jobs }) {
    jobs?.forEach((job) => (arriving ?? state).jobs.set(job.job, job));
    const active = jobs?.filter((job) => !isOver(job) && !job.dry_run) ?? [];
    if (Object.keys(state.chosen).length === 0 && active.length > 0) {
      state.chosen = { job: (active.find((job) => job.started) ?? active[0]).job };
    }
    if (devices) {
      Object.assign(state, { devices, machines }, arriving);
      if (arriving) {
        showConnection("");
      }
      arriving = null;
    }
    if (devices || jobs.length > 0) {
      changed();
    }
  },
  onLoss: showConnection,
});
followBeam();
