// Asks one question at a time, and waits for its answer.

import { byId, labelled, make } from "./dom.js";

export class GivenUp extends Error {}

let giveUp = null;
let hasGivenUp = false;

export function beginInterview() {
  hasGivenUp = false;
}

// It counts when the next question is asked, if the machine is busy now.
byId("give-up").onclick = () => {
  hasGivenUp = true;
  giveUp?.();
};

export function say(title, text) {
  const heading = make("h3", { tabIndex: -1 }, title);
  byId("interview").replaceChildren(
    heading,
    ...[text]
      .flat()
      .filter(Boolean)
      .map((each) => make("p", each)),
  );
  heading.focus();
}

// `answers` maps each value to its label. Each input has a name and a label, and any properties of an
// <input>. Gives the inputs' values, with the answer as `answer`.
export function question(title, text, answers, { inputs = [], isList = false } = {}) {
  const form = byId("interview");
  say(title, text);
  const fields = inputs.map(({ label, ...properties }) =>
    labelled(label, make("input", { type: "text", autocapitalize: "off", ...properties })),
  );
  const buttons = Object.entries(answers).map(([value, label], i) =>
    make(i === 0 && !isList ? "button.primary" : "button", { value }, label),
  );
  form.append(...fields, make(isList ? "div.stack" : "div.row", ...buttons));
  return new Promise((resolve, reject) => {
    giveUp = () => reject(new GivenUp());
    hasGivenUp && giveUp();
    form.onsubmit = (event) => {
      event.preventDefault();
      const values = Object.fromEntries(new FormData(form));
      [...form.elements].forEach((control) => (control.disabled = true));
      resolve({ ...values, answer: event.submitter.value });
    };
  });
}

export const yesOrNo = async (title, text) => (await question(title, text, { yes: "Yes", no: "No" })).answer === "yes";
export const pick = async (title, text, answers) => (await question(title, text, answers, { isList: true })).answer;
export const proceed = (title, text, label = "Done") => question(title, text, { yes: label });
