// The Tables view: the sheets, their tools, and the check that follows every edit.

import { SETTINGS, draft, edit, emptySheet, locate, parts, payload, setCells, setRows, sheet, withSheet } from "./draft.js";
import { button, counted, element, go, notify, one, options, say, setup } from "./elements.js";
import * as grid from "./grid.js";
import { problemBox, showCount } from "./problems.js";
import { ask, drop, succeeded, upload } from "./requests.js";

const PAUSE_MS = 600; // in typing, before the case is checked
const pane = one('[data-views="tables"]');

let marks = [];
let timer = 0;

export async function showTables({ place }) {
  showSheet(place?.name);
  showNotes();
  if (place) grid.focusCell(place.row, place.column);
  await check();
  if (place && pane.contains(document.activeElement)) document.activeElement.scrollIntoView({ block: "center" });
}

function showSheet(wanted) {
  grid.showSheet(wanted);
  showTabs();
  const headers = sheet(grid.name).rows[0];
  const known = Object.keys(setup.tables[grid.name] ?? {});
  fill("#new-column", known.filter((key) => !headers.some((header) => parts(header).key === key)));
  fill("#old-column", headers.toReversed());
  fill("#new-table", Object.keys(setup.tables).filter((table) => !sheet(table)));
  one("#column-tools").hidden = grid.name === SETTINGS;
}

function fill(selector, values) {
  options(one(selector), values);
  one(selector).parentNode.hidden = !values.length;
}

function showTabs() {
  const box = one("#sheets");
  const hadFocus = box.contains(document.activeElement) && document.activeElement.value;
  const tabs = [...draft.sheets.slice(1), draft.sheets[0]].map(({ name }) => {
    const count = marks.filter(({ place, isError }) => isError && place?.name === name).length;
    const tab = button(name, () => showSheet(name), { value: name, ariaPressed: String(name === grid.name) });
    tab.append(element("span", { className: "count" }, count ? ` ${counted(count, "problem")}` : ""));
    return tab;
  });
  box.replaceChildren(...tabs);
  tabs.find(({ value }) => value === hadFocus)?.focus({ preventScroll: true });
}

// What the file held and the sheets do not. An error among it bars planning until the user has seen it.
function showNotes() {
  const kinds = [
    ["faults", "error", "Parts of the file could not be read. Mend it and open it again, or type them in below", "Go on without them"],
    ["notes", "warning", "Warnings from opening the file", "Dismiss"],
  ];
  const boxes = kinds.filter(([key]) => draft[key].length).map(([key, look, title, action]) => {
    const box = problemBox(title, draft[key].map((message) => ({ message })), { look });
    const dismiss = () => {
      edit({ [key]: [] });
      showNotes();
      one("#main").focus({ preventScroll: true });
    };
    box.append(button(action, dismiss));
    return box;
  });
  one("#opening-notes").replaceChildren(...boxes);
}

async function check() {
  clearTimeout(timer);
  pane.ariaBusy = "true";
  const answer = await ask("check", "Checking the case", "check", payload());
  if (answer.outcome === "dropped") return;
  pane.ariaBusy = null;
  if (answer.outcome !== "problems" && !succeeded(answer)) return one("#verdict").replaceChildren();
  const errors = (answer.problems ?? []).filter(({ where, message }) => where || !draft.faults.includes(message));
  const warnings = answer.warnings ?? [];
  marks = [...errors, ...warnings].map((each, at) => ({ ...each, place: locate(each), isError: at < errors.length }));
  const count = errors.length && answer.count - (answer.problems.length - errors.length);
  const verdict = answer.count ? `${counted(count || answer.count, "problem")} to mend` : (answer.doubt ?? "No problems: the case is ready to plan.");
  const ready = element("p", { className: answer.doubt ? "box warning" : "box good" }, `${verdict} `, button("See the plan", () => go("plan"), { className: "primary" }));
  steady(() => {
    one("#verdict").replaceChildren(
      answer.count ? (count ? problemBox(verdict, errors, { count }) : "") : ready,
      warnings.length ? problemBox(counted(warnings.length, "warning"), warnings, { look: "warning" }) : "",
    );
    grid.mark(marks);
    showTabs();
  });
  showCount(answer);
  say(verdict);
}

// Keeps the cell that is being typed in where it is on the screen, while problems come and go above it.
function steady(change) {
  const active = document.activeElement;
  const top = active.getBoundingClientRect().top;
  change();
  if (active.dataset.row && active.isConnected) scrollBy(0, active.getBoundingClientRect().top - top);
}

addEventListener("edited", () => {
  clearTimeout(timer);
  drop("check");
  if (pane.hidden) {
    marks = [];
    grid.mark(marks);
    return one("#verdict").replaceChildren();
  }
  pane.ariaBusy = "true";
  timer = setTimeout(check, PAUSE_MS);
});

one("#add-column").onclick = () => {
  const column = grid.width();
  setCells(grid.name, [[0, column, one("#new-column").value]]);
  showSheet();
  grid.focusCell(1, column);
};

one("#remove-column").onclick = () => {
  const { rows } = sheet(grid.name);
  const { value, length, selectedIndex } = one("#old-column");
  setRows(grid.name, rows.map((cells) => cells.filter((_, at) => at !== length - 1 - selectedIndex)));
  showSheet();
  say(`The column ${value} is removed. Undo brings it back.`);
};

one("#add-table").onclick = () => {
  const { value } = one("#new-table");
  edit({ sheets: withSheet(emptySheet(value)) });
  showSheet(value);
  grid.focusCell(1, 0);
};

one("#load-table").onclick = () => one("#table-file").click();

one("#table-file").onchange = async ({ target }) => {
  const [[file], name, id] = [target.files, grid.name, draft.id];
  const answer = await upload([[file, file.name]], { table: name });
  target.value = "";
  if (!succeeded(answer) || draft.id !== id) return;
  const { sheets, faults, notes } = answer.draft;
  const table = sheets.find((each) => each.name === name);
  if (!table) return notify(`No table of ${name} was found in ${file.name}.`, ...faults.slice(0, 3));
  edit({ sheets: withSheet(table), faults: [...draft.faults, ...faults], notes: [...draft.notes, ...notes] });
  showTables({});
};
