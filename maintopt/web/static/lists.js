// Long lists that are corrected in place: one page at a time, redrawn without losing the keyboard's place.

import { all, button, element, one } from "./elements.js";

export const whole = (count) => count.toLocaleString("en-US");
export const badge = (text, look) => element("span", { className: `badge ${look}` }, text);
export const isDoubtful = ({ confidence }) => ["low", "medium"].includes(confidence);
export const small = (...content) => element("small", {}, ...content);

// A narrow screen shows `label` above the cell, in place of the table's header.
export function cell(label, ...content) {
  const made = element("td", {}, ...content);
  if (label) made.dataset.label = label;
  return made;
}

// A control that keeps the focus when its row is drawn again.
export function keyed(control, ...key) {
  control.dataset.key = JSON.stringify(key);
  return control;
}

// `choices` are [value, text].
export function picker(choices, value, ariaLabel, onpick) {
  const select = element("select", { ariaLabel }, ...choices.map(([own, text]) => new Option(text, own)));
  select.value = value;
  select.onchange = () => onpick(select.value);
  return keyed(select, ariaLabel);
}

// Makes a child for each item, but leaves alone those whose item is as it was.
export function fill(parent, items, make) {
  const { key } = document.activeElement.dataset;
  const wanted = items.map((item) => JSON.stringify(item));
  const [still, old] = [new Set(wanted), new Map()];
  for (const child of [...parent.children]) {
    if (still.has(child.item) && !old.has(child.item)) old.set(child.item, child);
    else child.remove();
  }
  wanted.forEach((item, place) => {
    const child = old.get(item) ?? Object.assign(make(items[place]), { item });
    old.delete(item);
    if (parent.children[place] !== child) parent.insertBefore(child, parent.children[place] ?? null);
  });
  if (key && document.activeElement === document.body) {
    const home = parent.closest("[data-views]");
    (all("[data-key]", home).find((each) => each.dataset.key === key) ?? one("#main")).focus({ preventScroll: true });
  }
}

// Fills `bar` with Previous and Next. `cut(items)` gives those of the page that is open.
export function pager(bar, size, noun, redraw, top) {
  let [first, count] = [0, 0];
  const turn = (by) => () => {
    if (first + by < 0 || first + by >= count) return;
    first += by;
    redraw();
    top.scrollIntoView();
  };
  const words = element("span", { className: "spring" });
  const buttons = [["Previous", -size], ["Next", size]].map(([text, by]) => button(text, turn(by), { ariaLabel: `${text} ${noun}` }));
  bar.append(words, ...buttons);
  return {
    rewind: () => (first = 0),
    cut(items) {
      count = items.length;
      if (first >= count) first = Math.max(Math.ceil(count / size) - 1, 0) * size;
      bar.hidden = count <= size;
      words.textContent = `${whole(first + 1)} to ${whole(Math.min(first + size, count))} of ${whole(count)}`;
      buttons[0].ariaDisabled = String(first === 0);
      buttons[1].ariaDisabled = String(first + size >= count);
      return items.slice(first, first + size);
    },
  };
}

// Every word that is typed must be somewhere in the text.
export function matcher(input) {
  const words = input.value.toLowerCase().split(/\s+/).filter(Boolean);
  return (text) => words.every((word) => text().toLowerCase().includes(word));
}
