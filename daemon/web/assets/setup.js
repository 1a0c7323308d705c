// Presents the daemon's dialogue of set-up. The daemon forgets the device if the socket closes before it is saved.

import { openSocket } from "./api.js";
import { byId, labelled, make } from "./dom.js";
import { choose, showProblem } from "./state.js";
import { capital } from "./words.js";

let socket = null;
let shown = null; // the reply that is on the page

// The KEY=VALUE words of a line of the text protocol, as pairs.
const pairsIn = (line) =>
  [...line.matchAll(/(\w+)=(?:("(?:[^"\\]|\\.)*")|([^ ]*))/g)].map(([, key, quoted, plain]) => [
    key,
    quoted ? JSON.parse(quoted) : plain,
  ]);

// A line for each choice comes before the question's own.
function parseQuestion(reply) {
  const lines = reply.trimEnd().split("\n").map(pairsIn);
  const pairs = lines.pop();
  const notes = pairs.filter(([key]) => key === "note").map(([, note]) => note);
  return { ...Object.fromEntries(pairs), notes, choices: lines.map(Object.fromEntries) };
}

function send(words) {
  [...byId("interview").elements].forEach((control) => (control.disabled = true));
  socket.send(`setup ${words}`);
}

function controlsOf({ form, text, hint, choices, usual = "" }) {
  if (form === "text") {
    const input = make("input", { type: "text", name: "answer", autocapitalize: "off", value: usual, ariaLabel: text });
    return [labelled(hint, input), make("div.row", make("button.primary", "Next"))];
  }
  const buttons = choices.map(({ value = "", label }) =>
    make(form !== "choice" && value === usual ? "button.primary" : "button", { value }, label),
  );
  return [hint && make("p", hint), make(form === "choice" ? "div.stack" : "div.row", ...buttons)];
}

function showQuestion(question) {
  const heading = make("h3", { tabIndex: -1 }, question.text);
  const fault = question.fault && make("p.notice.bad", { role: "alert" }, capital(question.fault));
  const parts = [...question.notes.map((note) => make("p", note)), heading, fault, ...controlsOf(question)];
  byId("interview").replaceChildren(...parts.filter(Boolean));
  byId("go-back").disabled = question.back !== "true";
  heading.focus();
}

function leave(view, problem) {
  socket.onmessage = socket.onclose = null;
  socket.close();
  socket = shown = null;
  showProblem(problem);
  choose(view);
}

function onReply({ data }) {
  if (data.startsWith("error")) {
    return leave({}, capital(data.replace(/^error \S+ /, "")));
  }
  const question = parseQuestion(data);
  if (question.form === "done") {
    return leave({ device: question.device }, question.notes.join(" "));
  }
  // A wait is repeated for as long as it lasts.
  if (data !== shown || question.form !== "wait") {
    showQuestion(question);
  }
  shown = data;
  if (question.form === "wait") {
    send("");
  }
}

export function addMachine() {
  choose({ setup: true });
  if (!socket) {
    showQuestion({ text: "Looking for ports.", notes: [], choices: [] });
    socket = openSocket("draw");
    socket.onopen = () => send("");
    socket.onmessage = onReply;
    socket.onclose = () => leave({}, "The connection to the daemon was lost. Begin the set-up again.");
  }
}

byId("give-up").onclick = () => leave({});
byId("go-back").onclick = () => send("back=yes");
byId("interview").onsubmit = (event) => {
  event.preventDefault();
  send(`answer=${JSON.stringify(event.target.elements.answer?.value ?? event.submitter.value)}`);
};
