// Asks before something is done.

import { byId, make, setText } from "./dom.js";

// `answers` maps each value to its label, with the primary one first. Gives "" if it is cancelled.
export function ask(title, text, answers) {
  const dialog = byId("question");
  setText(byId("question-title"), title);
  byId("question-text").replaceChildren(...[text].flat());
  const buttons = Object.entries({ ...answers, "": "Go back" });
  byId("answers").replaceChildren(
    ...buttons.map(([value, label], i) => make(i === 0 ? "button.primary" : "button", { value }, label)),
  );
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue)));
}
