// Puts data into the page. It only ever sets text, so nothing that a client names can become markup.

const SETTLE_MS = 600;

export const byId = (id) => document.getElementById(id);

// `kind` is a tag with any classes, such as "p.hint". A plain object among the rest gives properties.
export function make(kind, ...rest) {
  const [tag, ...classes] = kind.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  for (const part of rest) {
    if (part?.constructor === Object) {
      Object.assign(element, part);
    } else if (part) {
      element.append(part);
    }
  }
  return element;
}

export const labelled = (text, control) => make("label.field", make("span", text), control);

// For what is dragged. Even with `touch-action: none`, Chromium takes a quick drag for a fling, and
// spends the next tap on stopping that.
export function preventFlings(element) {
  element.addEventListener("touchmove", (event) => event.preventDefault(), { passive: false });
}

const colourReader = new OffscreenCanvas(1, 1).getContext("2d");

// An option may also spell a colour as "black" or "202020". A colour input takes only "#rrggbb".
export function hexColour(text) {
  colourReader.fillStyle = /^[0-9a-f]+$/i.test(text) ? `#${text}` : text;
  return colourReader.fillStyle;
}

export function swatch(colour) {
  const element = make("span.swatch");
  element.style.background = colour;
  return element;
}

export function setText(element, text) {
  if (element.textContent !== text) {
    element.textContent = text;
  }
}

export function setNotice(element, text) {
  setText(element, text ?? "");
  element.hidden = !text;
}

export function setState(element, state) {
  setText(element, state);
  element.dataset.state = state;
}

// What the user is typing is left alone.
export function setValue(input, value) {
  if (input.dataset.shown !== String(value) || document.activeElement !== input) {
    input.value = input.dataset.shown = value;
  }
}

export function setFacts(list, facts) {
  const known = Object.entries(facts).filter(([, value]) => value);
  setChildren(
    list,
    known,
    ([name]) => name,
    ([name]) => make("div", make("dt", name), make("dd")),
    (element, [, value]) => setText(element.lastChild, value),
  );
}

export function setTexts(list, texts) {
  setChildren(
    list,
    [...new Set(texts.filter(Boolean))],
    (text) => text,
    (text) => make("li", text),
    () => {},
  );
}

// When the finger or the mouse button that is now down went down.
let pressedAt = Infinity;
addEventListener("pointerdown", () => (pressedAt = performance.now()), true);
addEventListener("click", () => (pressedAt = Infinity));

// The second half of a double click must not press what the first has put in the same place.
function settle(button) {
  button.ariaDisabled = "true";
  clearTimeout(button.settling);
  button.settling = setTimeout(() => {
    button.ariaDisabled = "false";
    button.settledAt = performance.now();
  }, SETTLE_MS);
}

// A press is not meant for a button that has changed since the press began. `detail` counts the
// clicks in a row, and is 0 for a key.
function isMeant({ detail }, button, action) {
  const beganEarlier = detail > 0 && pressedAt < button.settledAt;
  return button.ariaDisabled !== "true" && !beganEarlier && !(action.question && detail > 1);
}

// Each action has a label and a handler, and may be primary or disabled. One that answers a question
// has a `question`, which is any value that changes when the question does.
export function setButtons(parent, actions) {
  const keyOf = (action) => (action.isPrimary ? "primary" : action.label);
  setChildren(
    parent,
    actions.filter(Boolean),
    keyOf,
    () => make("button", { type: "button" }),
    (button, action) => {
      if ((action.isPrimary && button.textContent !== action.label) || button.question !== action.question) {
        settle(button);
      }
      button.question = action.question;
      setText(button, action.label);
      button.classList.toggle("primary", Boolean(action.isPrimary));
      button.disabled = Boolean(action.isDisabled);
      button.onclick = (event) => isMeant(event, button, action) && action.run(event);
    },
  );
}

// Elements are kept by key, so that the keyboard's focus survives an update.
export function setChildren(parent, items, keyOf, create, update) {
  const focused = document.activeElement;
  const old = new Map([...parent.children].map((child) => [child.dataset.key, child]));
  const wanted = items.map((item, i) => {
    const child = old.get(String(keyOf(item))) ?? create(item);
    child.dataset.key = keyOf(item);
    old.delete(child.dataset.key);
    update(child, item, i);
    return child;
  });
  old.forEach((child) => child.remove());
  wanted.forEach((child, i) => parent.children[i] === child || parent.insertBefore(child, parent.children[i] ?? null));
  if (focused !== document.activeElement && parent.contains(focused)) {
    focused.focus();
  }
}
