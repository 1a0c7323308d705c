// Asks before something is done.

import { byId, setButtons, setText } from "./dom.js";

// `answers` maps each value to its label, with the primary one first. Gives "" if it is cancelled.
export function ask(title, text, answers) {
  const dialog = byId("question");
  setText(byId("question-title"), title);
  setText(byId("question-text"), text);
  byId("answers").replaceChildren();
  setButtons(
    byId("answers"),
    Object.entries(answers).map(([value, label], i) => ({
      label,
      isPrimary: i === 0,
      question: title,
      run: () => dialog.close(value),
    })),
  );
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue)));
}
