// The three steps in which guesses are corrected: files and columns, questions, and modes and PMs.

import { all, button, counted, element, markField, one, setup } from "./elements.js";
import { badge, cell, fill, isDoubtful, keyed, matcher, pager, picker, small } from "./lists.js";
import { at, correct, plant, rename } from "./plant.js";

const PAGE = 40;
const NEW_MODE = "\n"; // no name holds one
const DOUBT = { low: 0, medium: 1 };
const TOPICS = {
  costs: "What downtime and work cost",
  "work types": "What your work types mean",
  criticality: "What each criticality weighs",
  week: "The working week",
  frequencies: "Frequencies",
  statuses: "Statuses",
  modes: "What failed",
  reading: "How your files are written",
};
const ACTIONS = [["inspect", "Looks for a coming failure"], ["renew", "Replaces or restores"], ["keep", "Keep as it is"]];

const doubt = (guess) => isDoubtful(guess) && badge("Check this", "caution");
const capital = (text) => text[0].toUpperCase() + text.slice(1);
const refresh = () => dispatchEvent(new Event("corrected"));

function change(...correction) {
  correct(...correction);
  refresh();
}

export function showFiles() {
  const tables = plant.guesses.tables;
  if (document.activeElement !== one("#plant-title")) one("#plant-title").value = plant.title;
  fill(one("#file-list"), tables.map(({ key }) => [plant.copy, key]), ([, key]) => {
    const card = one("#file-card").content.firstElementChild.cloneNode(true);
    one("h2", card).textContent = one("table", card).ariaLabel = key;
    return card;
  });
  all("#file-list > *").forEach((card, place) => {
    const { columns, ...table } = tables[place];
    fill(one(".role", card), [table], roleField);
    fill(one("tbody", card), columns.map((column) => [table.key, table.role, column]), columnRow);
  });
}

function roleField(table) {
  const roles = Object.entries(setup.roles).map(([role, text]) => [role, capital(text)]);
  const pick = (role) => {
    correct("columns", table.key, undefined);
    change("roles", table.key, role);
  };
  const select = picker(roles, table.role, `What ${table.key} is`, pick);
  return element("div", {}, select, doubt(table), small(`${counted(table.rows, "row")}. ${table.reason}`));
}

function columnRow([table, role, column]) {
  const meanings = Object.entries(setup.meanings[role]).map(([meaning, text]) => [meaning, capital(text)]);
  const pick = (meaning) => {
    // The column that had this meaning gives it up.
    const others = Object.entries(at(plant.corrections.columns, table) ?? {});
    const kept = others.map(([key, own]) => [key, own === meaning && !setup.repeatable.includes(own) ? "" : own]);
    change("columns", table, Object.fromEntries([...kept, [column.key, meaning]]));
  };
  const select = picker([["", "Not used"], ...meanings], column.meaning, `Meaning of ${column.key} in ${table}`, pick);
  select.disabled = !meanings.length;
  const isPicked = at(at(plant.corrections.columns, table) ?? {}, column.key) !== undefined;
  const why = (isPicked || (column.meaning && isDoubtful(column))) && [doubt(column), small(column.reason)];
  return element(
    "tr",
    { className: column.meaning ? "" : "unused" },
    element("th", { scope: "row" }, column.key),
    cell("", ...column.samples.map((text) => element("span", { className: "sample" }, text)), !column.samples.length && small("empty")),
    cell("", select, ...(why || [])),
  );
}

export function showQuestions(problems = []) {
  const { questions } = plant.guesses;
  const topics = [...new Set([...Object.keys(TOPICS), ...questions.map(({ topic }) => topic)])];
  const asked = topics.filter((topic) => questions.some((each) => each.topic === topic));
  fill(one("#question-list"), asked.map((topic) => [plant.copy, topic]), ([, topic]) =>
    element("fieldset", {}, element("legend", {}, TOPICS[topic] ?? capital(topic)), element("div", { className: "fields" })),
  );
  all("#question-list .fields").forEach((fields, place) => {
    const own = questions.filter(({ topic }) => topic === asked[place]);
    // A field is not drawn again for its own answer, since the user may still be typing.
    fill(fields, own.map(({ answer, ...rest }) => rest), ({ key }) => questionField(own.find((each) => each.key === key)));
  });
  for (const input of all("#question-list [name]")) {
    const { text } = questions.find(({ key }) => key === input.name);
    const own = problems.filter(({ key }) => key === input.name);
    markField(input, own.map(({ message }) => message.replace(text, "").trim()));
  }
  one("#no-questions").hidden = questions.length > 0;
}

let fieldCount = 0;

function questionField(question) {
  const id = `question-${fieldCount++}`;
  const value = at(plant.corrections.answers, question.key) ?? question.answer;
  const input = question.choices.length
    ? element("select", {}, ...question.choices.map((choice) => new Option(choice || "no answer", choice)))
    : element("input", { autocomplete: "off", placeholder: question.default });
  Object.assign(keyed(input, "answer", question.key), { id, name: question.key, value });
  input.setAttribute("aria-describedby", `${id}-hint ${id}-problem`);
  // An emptied field shows its default, and means it.
  input.oninput = () => correct("answers", question.key, input.value.trim() || question.default);
  input.onchange = refresh;
  const usual = question.default ? `Default: ${question.default}.` : "May be left empty.";
  return element(
    "div",
    { className: "field" },
    element("label", { htmlFor: id }, question.text),
    input,
    element("small", { id: `${id}-hint` }, `${usual} ${question.reason}`),
    element("p", { className: "problem", id: `${id}-problem` }),
  );
}

const pmPages = pager(one("#pm-pages"), PAGE, "PMs", () => showModes(), one("#pm-tools"));
const modePages = pager(one("#mode-pages"), PAGE, "failure modes", () => showModes(), one("#mode-part"));
let ranks = new Map(); // set as the step opens, so that a row stays where it is while it is corrected
let openPm = null;

export function showModes({ entering = false } = {}) {
  const { pms, groups } = plant.guesses;
  if (entering) ranks = new Map();
  const rank = (key, { confidence }) => ranks.get(key) ?? ranks.set(key, DOUBT[confidence] ?? 2).get(key);
  const names = groups.map(({ name }) => name);
  const fits = matcher(one("#pm-search"));
  const found = pms.filter((pm) => fits(() => `${pm.key} ${pm.modes}`));
  found.sort((a, b) => rank(`pm ${a.key}`, a) - rank(`pm ${b.key}`, b) || b.lines - a.lines);
  fill(one("#pm-rows"), pmPages.cut(found).map((pm) => [plant.copy, { ...pm, ...at(plant.corrections.pms, pm.key) }, names]), pmRow);
  const doubtful = pms.filter(doubt).length;
  one("#pm-count").textContent =
    `${counted(pms.length, "kind")} of PM` + (doubtful ? `. Check the ${doubtful === 1 ? "one" : doubtful} marked, listed first.` : ".");
  const ranked = groups.toSorted((a, b) => rank(`mode ${a.name}`, a) - rank(`mode ${b.name}`, b));
  fill(one("#mode-rows"), modePages.cut(ranked).map((group) => [plant.copy, group, names]), modeRow);
  fill(one("#word-mode"), modeChoices(names), ([name, text]) => new Option(text, name));
  one("#pm-part").hidden = !pms.length;
  one("#mode-part").hidden = !groups.length;
  one("#no-modes").hidden = pms.length + groups.length > 0;
}

function pmRow([, pm, names]) {
  const set = (changes) => change("pms", pm.key, { action: pm.action, modes: pm.modes, ...at(plant.corrections.pms, pm.key), ...changes });
  const action = picker(ACTIONS, pm.action, `What ${pm.key} does`, (picked) => {
    openPm = picked !== "keep" && !pm.modes.length ? pm.key : null;
    set({ action: picked });
  });
  action.disabled = !names.length;
  const boxes = () =>
    names.map((name) => {
      const box = element("input", { type: "checkbox", checked: pm.modes.includes(name), value: name });
      box.onchange = () => set({ modes: all("input:checked", modes).map(({ value }) => value) });
      return element("label", {}, keyed(box, "mode", pm.key, name), name);
    });
  const chosen = pm.modes.join(", ") || "Pick one or more";
  const summary = keyed(element("summary", { ariaLabel: `${chosen}: failure modes of ${pm.key}` }, chosen), "modes", pm.key);
  const modes = element("details", { className: "ticks", open: openPm === pm.key }, summary);
  if (modes.open) modes.append(...boxes());
  modes.ontoggle = () => {
    if (modes.open || openPm === pm.key) openPm = modes.open ? pm.key : null;
    if (modes.children.length === 1) modes.append(...boxes());
  };
  const stop = element("input", { type: "checkbox", checked: pm.stop, ariaLabel: `Needs a stop: ${pm.key}` });
  stop.onchange = () => change("pms", pm.key, { ...at(plant.corrections.pms, pm.key), stop: stop.checked });
  return element(
    "tr",
    {},
    element("th", { scope: "row" }, pm.key, " ", doubt(pm), small(counted(pm.lines, "line"))),
    cell("What it does", action, small(pm.reason)),
    cell("Failure modes", pm.action === "keep" ? small("None") : modes),
    cell("", element("label", {}, keyed(stop, "stop", pm.key), "Needs a stop"), small(pm.stop_reason)),
  );
}

const modeChoices = (names) => [...names.map((name) => [name, name]), [NEW_MODE, "A new mode…"]];

// False if the user thinks better of it.
function move(word, picked) {
  const typed = picked === NEW_MODE && prompt(`What is the failure mode of "${word}" called?`, capital(word));
  const name = picked === NEW_MODE ? typed?.replace(/[,;\s]+/g, " ").trim() : picked;
  if (!name) return false;
  // A mode goes with its last word, and the PMs that were linked to it follow.
  const emptied = plant.guesses.groups.find(({ members }) => members.length === 1 && members[0] === word)?.name;
  for (const pm of plant.guesses.pms.filter(({ modes, confidence }) => confidence === "given" && modes.includes(emptied))) {
    const modes = [...new Set(pm.modes.map((mode) => (mode === emptied ? name : mode)))];
    correct("pms", pm.key, { ...at(plant.corrections.pms, pm.key), action: pm.action, modes });
  }
  change("groups", word, name);
  return true;
}

function modeRow([, group, names]) {
  const member = (word) => {
    const select = picker(modeChoices(names), group.name, `Failure mode of ${word}`, (picked) => {
      if (!move(word, picked)) select.value = group.name;
    });
    return element("div", { className: "member" }, element("span", { className: "sample" }, word), small("counts as"), select);
  };
  const [first, rest] = [group.members.slice(0, 6), group.members.slice(6)];
  const more = button(`${rest.length} more`, () => {
    const added = rest.map(member);
    more.replaceWith(...added);
    one("select", added[0]).focus();
  }, { className: "link" });
  return element(
    "tr",
    {},
    element("th", { scope: "row" }, group.name, " ", doubt(group), small(counted(group.failures, "failure") + (group.caught ? `, ${group.caught} caught in time` : ""))),
    cell("Told by", ...first.map(member), rest.length > 0 && more, small(group.reason)),
    cell("Work orders such as", ...group.samples.map((text) => element("span", { className: "sample" }, text))),
  );
}

one("#plant-title").onchange = ({ target }) => (rename(target.value.trim() || plant.title), refresh());
one("#pm-search").oninput = () => (pmPages.rewind(), showModes());
one("#add-word").onsubmit = (event) => {
  event.preventDefault();
  const word = one("#word").value.trim();
  if (word && move(word.toLowerCase(), one("#word-mode").value)) one("#word").value = "";
};
