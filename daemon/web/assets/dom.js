// Puts data into the page. It only ever sets text, so nothing that a client names can become markup.

export const byId = (id) => document.getElementById(id);

export function make(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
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

export function setFacts(list, facts) {
  const known = Object.entries(facts).filter(([, value]) => value);
  list.replaceChildren(...known.map(([name, value]) => make("div", make("dt", name), make("dd", value))));
}

// Elements are kept by key, so that the keyboard's focus survives an update.
export function setChildren(parent, items, keyOf, create, update) {
  const old = new Map([...parent.children].map((child) => [child.dataset.key, child]));
  const wanted = items.map((item) => {
    const child = old.get(String(keyOf(item))) ?? create(item);
    child.dataset.key = keyOf(item);
    old.delete(child.dataset.key);
    update(child, item);
    return child;
  });
  old.forEach((child) => child.remove());
  wanted.forEach((child, i) => parent.children[i] === child || parent.insertBefore(child, parent.children[i] ?? null));
}
