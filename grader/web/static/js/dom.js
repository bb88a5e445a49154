/** Builds an element. Children that are strings become text, never markup. */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) made.addEventListener(name.slice(2), value);
    else if (value !== undefined) made.setAttribute(name, value);
  }
  made.append(...children);
  return made;
}

/** Calls `act` once the calls to the returned function have paused. */
export function debounce(milliseconds, act) {
  let timer;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(act, milliseconds);
  };
}

/** Handles an event on whatever matches the selector, now or later. */
export function delegate(type, selector, handle) {
  document.addEventListener(type, (event) => {
    const target = event.target.closest?.(selector);
    if (target) handle(target, event);
  });
}

export const button = (label, onclick, attributes = {}) =>
  element("button", { type: "button", class: "small", onclick, ...attributes }, label);

/** `crypto.randomUUID` is missing from pages that are served without TLS. */
export const randomKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

/** Brings a cell to the middle of the box that scrolls it, without moving the page. */
export function centre(cell) {
  const box = cell?.closest(".scroll");
  if (!box) return;
  const [inner, outer] = [cell, box].map((one) => one.getBoundingClientRect());
  const offset = (low, high) => (inner[low] + inner[high] - outer[low] - outer[high]) / 2;
  box.scrollBy(offset("left", "right"), offset("top", "bottom"));
}
