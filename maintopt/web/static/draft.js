// The open case: sheets of text, the edits to them, and where in them a problem lies.

import { setup } from "./elements.js";
import { cases } from "./storage.js";

export const SETTINGS = "settings";
const ALWAYS_OFFERED = ["assets", "tasks", "repairs", "policies"];
const FIRST_COLUMNS = 7;
const UNDO_STEPS = 100;

export let draft = null;
let history = [];
let lastEdit = null;

export async function open(opened) {
  const missing = ALWAYS_OFFERED.filter(
    (name) => !opened.sheets.some((each) => each.name === name) && !opened.sheets[0].rows.some(([label]) => label === name),
  );
  const sheets = [...opened.sheets, ...missing.map(emptySheet)];
  draft = await cases.claim({ id: crypto.randomUUID(), revision: 0, edited: 0, ...opened, sheets });
  [history, lastEdit] = [[], null];
  dispatchEvent(new Event("edited"));
}

export function emptySheet(name) {
  const header = Object.entries(setup.tables[name]).filter(([, { required }], at) => required || at < FIRST_COLUMNS);
  return { name, rows: [header.map(([key]) => key), header.map(() => "")], decimal: "" };
}

// Changes whenever the case does, so a result can tell whether it is still current.
export function version() {
  return `${draft.id} ${draft.revision}`;
}

export function payload() {
  const { title, folder, base, sheets, faults, notes } = draft;
  return { draft: { title, folder, base, sheets, faults, notes } };
}

export function sheet(name) {
  return draft.sheets.find((each) => each.name === name);
}

// Sheets are replaced and never changed, so a step of undo is only a few references.
// Edits in a row with the same `run`, such as keystrokes in one cell, are undone together.
export function edit(changes, run = null) {
  const { sheets, faults, notes, earlier } = draft;
  const before = { sheets, faults, notes, ...("earlier" in changes ? { earlier } : {}) };
  if (run === null || run !== lastEdit) history = [...history.slice(1 - UNDO_STEPS), before];
  lastEdit = run;
  apply(changes);
}

export function endRun() {
  lastEdit = null;
}

export const canUndo = () => history.length > 0;

export function undo() {
  endRun();
  if (canUndo()) apply(history.pop());
}

function apply(changes) {
  Object.assign(draft, changes, { revision: draft.revision + 1, edited: Date.now() });
  cases.keep(draft);
  dispatchEvent(new Event("edited"));
}

export function withSheet(changed) {
  if (sheet(changed.name)) return draft.sheets.map((each) => (each.name === changed.name ? changed : each));
  // A table whose file could not be read is a setting that names the file, and gives way to the new one.
  const [settings, ...tables] = draft.sheets;
  return [{ ...settings, rows: settings.rows.filter(([label]) => label !== changed.name) }, ...tables, changed];
}

export function setRows(name, rows, run = null) {
  edit({ sheets: withSheet({ ...sheet(name), rows }) }, run);
}

// Each cell is [row, column, text]. The rows grow to take them.
export function setCells(name, cells, run = null) {
  const rows = [...sheet(name).rows];
  for (const [row, column, text] of cells) {
    while (rows.length <= row) rows.push([]);
    const length = Math.max(rows[row].length, rows[0].length, column + 1);
    rows[row] = Array.from({ length }, (_, at) => (at === column ? text : (rows[row][at] ?? "")));
  }
  setRows(name, rows, run);
}

// A header or a setting's label may carry a unit: "duration (days)".
export function parts(label) {
  const [, key, unit] = label.match(/^(.*?)(?: \((.*)\))?$/s);
  return { key, unit };
}

export function columnOf(name, key) {
  return sheet(name)?.rows[0].findIndex((header) => parts(header).key === key) ?? -1;
}

export function setting(path) {
  const { rows } = sheet(SETTINGS);
  const row = rows.findIndex(([label]) => parts(label).key === path);
  return row < 0 ? { row: rows.length, label: path, value: "" } : { row, label: rows[row][0], value: rows[row][1] };
}

export function setSetting(path, value, run = null) {
  const { row, label } = setting(path);
  setCells(SETTINGS, [[row, 0, label], [row, 1, value]], run);
}

const PINS = ["pinned_policy", "pinned_repair"];

export function pins() {
  const [id, ...columns] = ["id", ...PINS].map((key) => columnOf("assets", key));
  return (sheet("assets")?.rows ?? [])
    .map((cells, row) => ({ row, asset: cells[id], names: columns.map((at) => cells[at]).filter(Boolean) }))
    .filter(({ row, names }) => row > 0 && names.length);
}

export function pin(row, ...names) {
  let width = sheet("assets").rows.reduce((most, cells) => Math.max(most, cells.length), 0);
  const cells = PINS.flatMap((key, at) => {
    const column = columnOf("assets", key);
    if (column >= 0) return [[row, column, names[at] ?? ""]];
    return names[at] ? [[0, width, key], [row, width++, names[at]]] : [];
  });
  setCells("assets", cells);
}

// The sheet, and the indices of the row and column, or -1. Null for a problem in another file.
export function locate(problem) {
  if (problem.file) return null;
  const key = problem.key ?? "";
  if (!problem.row && key in setup.settings) return { name: SETTINGS, row: setting(key).row, column: 1 };
  const found = (problem.row ? null : sheet(key)) ?? sheet(problem.sheet);
  if (!found) return null;
  const row = (problem.row ?? 0) - 1;
  if (found.name === SETTINGS) return { name: SETTINGS, row, column: row > 0 ? 1 : -1 };
  const exact = found.rows[0].indexOf(problem.column);
  const column = !problem.column ? -1 : exact >= 0 ? exact : columnOf(found.name, problem.column);
  return { name: found.name, row: row < 0 && column >= 0 ? 0 : row, column };
}
