// The views that show a study of the open case, with the limits above them and the dialog of an asset.

import { SETTINGS, draft, edit, endRun, locate, parts, payload, pin, pins, setSetting, setting, version } from "./draft.js";
import { earlierControls, goingOn, issued, showEarlier } from "./earlier.js";
import { all, button, counted, element, go, markField, one, options, setup } from "./elements.js";
import { casePins, jobMarks } from "./marks.js";
import { problemBox, showCount } from "./problems.js";
import { ask, drop, save, succeeded } from "./requests.js";
import { addActions, area, askAbout, clear, download, downloadButtons, draw, showInstead, showUnfinished } from "./result.js";
import { cases } from "./storage.js";

const marks = jobMarks(one("#job-form"), casePins, showAgain);

export const STUDIES = {
  plan: "Planning",
  schedule: "Scheduling",
  compare: "Comparing",
  frontier: "Planning other budgets",
  sensitivity: "Varying the figures",
  simulate: "Simulating",
  forecast: "Forecasting",
  spares: "Stocking spare parts",
};
const LISTED_PINS = 20;
const LISTED_ASSETS = 500; // more are found by searching the plan's table, whose names open them too

const fields = all("[data-setting]");
const answers = new Map(); // by view: the promise of its answer for the case as it stands
let view = null;
let turn = 0; // an answer is shown only if nothing has been asked for since

function answerFor(name, afresh = false) {
  if (afresh || !answers.has(name)) {
    const promise = request(name).then((answer) => {
      if (answer.outcome !== "done" && answers.get(name) === promise) answers.delete(name);
      return answer;
    });
    answers.set(name, promise);
  }
  return answers.get(name);
}

const resultOf = (name) => (afresh) => answerFor(name, afresh);

// A plan that has to be made again for a download may differ, if a time limit cut it short.
async function shownPlan(afresh) {
  if (!afresh) return answerFor("plan");
  const answer = answerFor("plan", true);
  if (view === "plan") showStudy(view);
  return answer;
}

async function request(name) {
  if (name === "schedule") return askAbout(shownPlan, "study", STUDIES[name], "schedule");
  if (name === "spares") {
    return ask("study", STUDIES[name], "study/spares", { ...payload(), stock_budget: one("#stock-budget").value });
  }
  if (name !== "plan") return ask("study", STUDIES[name], `study/${name}`, payload());
  const [asked, { revision }] = [version(), draft];
  const last = draft.plan?.revision === revision ? draft.lastPlan : draft.plan?.snapshot;
  const answer = await ask("plan", STUDIES.plan, "plan", { ...payload(), last, ...goingOn(draft.earlier) });
  if (answer.snapshot && asked === version()) {
    cases.keep(Object.assign(draft, { lastPlan: last, plan: { revision, snapshot: answer.snapshot } }));
  }
  return answer;
}

export function leaveStudy() {
  view = null;
  turn++;
}

export async function showStudy(name) {
  if (name !== view) showInstead(element("p", { className: "hint" }, `${STUDIES[name]}…`));
  view = name;
  const own = ++turn;
  showLimits();
  area.ariaBusy = "true";
  area.classList.remove("stale");
  const answer = await answerFor(name);
  if (own !== turn || answer.outcome === "dropped") return;
  showCount(answer);
  markLimits(answer.problems ?? []);
  if (name === "schedule") marks.showJobs(answer.jobs ?? []);
  if (answer.outcome === "problems") return showProblems(answer);
  if (answer.outcome !== "done") return showUnfinished(answer, () => showStudy(name));
  const assets = answer.snapshot?.assets ?? {};
  const pickers = [{ label: "Asset", has: (asset) => Object.hasOwn(assets, asset), visit: showAsset }];
  const drawn = draw(area, answer.html, pickers);
  addActions(...actionsFor(name, answer));
  await drawn;
}

function actionsFor(name, answer) {
  const kinds = name === "schedule" ? ["calendar", "sheets", "jobs", "workbook", "report"] : undefined;
  const actions = answer.answered ? downloadButtons(name === "plan" ? shownPlan : resultOf(name), kinds) : [];
  const act = (text, change) => button(text, () => (change(), showStudy(name)), { className: "primary" });
  const { label, value } = setting("plan.budget");
  if (answer.least_budget && !parts(label).unit && !value.includes(";")) {
    const least = String(answer.least_budget);
    actions.unshift(act("Plan with the least budget that works", () => setSetting("plan.budget", least)));
  }
  if (answer.stopped) actions.unshift(act("Plan again, to the end", () => answers.clear()));
  const assets = Object.keys(answer.snapshot?.assets ?? {});
  if (assets.length && assets.length <= LISTED_ASSETS) {
    const list = element("select", { ariaLabel: "Asset to open" });
    const label = answer.only_routines ? "See its PMs and failure modes" : "See its curves, or pin it";
    options(list, assets);
    actions.push(element("span", {}, list, button(label, () => showAsset(list.value))));
  }
  return actions;
}

function showProblems({ problems, count }) {
  const box = problemBox(`${counted(count, "problem")} to mend first`, problems, { count });
  const place = problems.map(locate).find(Boolean);
  box.append(button("Open the tables", () => go("tables", { place })));
  showInstead(box);
}

function showLimits() {
  showEarlier(one("#earlier"), draft.earlier);
  marks.showMarks();
  for (const field of fields) {
    const path = field.dataset.setting;
    const { label, value } = setting(path);
    const wanted = field.options ? value || setup.settings[path].default : value;
    if (field.options && ![...field.options].some((option) => option.value === wanted)) field.add(new Option(wanted));
    if (field.value !== wanted) field.value = wanted;
    const unit = parts(label).unit ?? (path === "plan.budget" ? setting("currency").value : "");
    one(".unit", field.parentNode).textContent = unit ? `, ${unit}` : "";
  }
  const pinned = pins();
  const items = pinned.slice(0, LISTED_PINS).map(({ row, asset, names }) => {
    const unpin = () => {
      pin(row);
      showStudy(view);
      area.focus({ preventScroll: true });
    };
    const link = button("Unpin", unpin, { className: "link", ariaLabel: `Unpin ${asset}` });
    return element("li", {}, "Pinned: ", element("b", {}, asset), ` to ${names.join(" with ")} `, link);
  });
  const more = pinned.length - items.length;
  one("#pins").replaceChildren(...items, ...(more ? [element("li", {}, `and ${more} more in the assets table`)] : []));
}

function markLimits(problems) {
  const placed = problems.map((problem) => [locate(problem), problem.message]).filter(([at]) => at?.name === SETTINGS);
  for (const field of fields) {
    const { row } = setting(field.dataset.setting);
    markField(field, placed.filter(([at]) => at.row === row).map(([, message]) => message));
  }
}

async function showAsset(asset) {
  const answer = await askAbout(shownPlan, "file", `Opening ${asset}`, "asset", { asset });
  if (!succeeded(answer) || view !== "plan") return;
  const dialog = one("#asset");
  const isPinned = Boolean(answer.policy.pin || answer.repair.pin);
  const selects = ["policy", "repair"].map((kind) => {
    const [select, { names, now, pin: pinned }] = [one(`#pin-${kind}`), answer[kind]];
    select.replaceChildren(new Option("leave it to the plan", ""), ...names.map((name) => new Option(name, name)));
    select.value = (isPinned ? pinned : now) ?? "";
    select.parentNode.hidden = !names.length;
    return select;
  });
  one("#unpin").hidden = !isPinned;
  for (const part of ['[value="pin"]', ".pin small"]) one(part, dialog).hidden = !answer.policy.names.length;
  dialog.ariaLabel = one("#asset-name").textContent = asset;
  dialog.returnValue = "";
  dialog.onclose = () => {
    if (dialog.open) return;
    clear(one("#asset-details"));
    if (!dialog.returnValue) return;
    pin(answer.row - 1, ...(dialog.returnValue === "pin" ? selects.map(({ value }) => value) : []));
    showStudy("plan");
    one("#main").focus({ preventScroll: true });
    scrollTo(0, 0);
  };
  dialog.showModal();
  dialog.scrollTop = 0;
  await draw(one("#asset-details"), answer.html);
}

for (const form of all("form.limits:not(#stock-form, #job-form)")) {
  // The result on show is out of date from the first keystroke, and is marked so until it is replaced.
  form.addEventListener("input", ({ target }) => setSetting(target.dataset.setting, target.value, target));
  form.addEventListener("change", () => {
    endRun();
    if (view) showStudy(view);
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    showStudy(view);
  });
  // A value that is typed and then put back raises no change.
  form.addEventListener("focusout", () => view && area.classList.contains("stale") && showStudy(view));
}

// The stock's budget is a question about the case, and no part of it.
for (const type of ["change", "submit"]) {
  one("#stock-form").addEventListener(type, (event) => {
    event.preventDefault();
    answers.delete("spares");
    if (view === "spares") showStudy(view);
  });
}

function showAgain() {
  if (view) showStudy(view);
}

earlierControls(one("#earlier"), (earlier) => (edit({ earlier }), showAgain()), () => draft.earlier);

// The result on show stays, since the calendar holds its very dates.
addEventListener("downloaded", ({ detail }) => {
  const earlier = issued(detail);
  if (!earlier) return;
  cases.keep(Object.assign(draft, { earlier, edited: Date.now() }));
  showEarlier(one("#earlier"), earlier);
});

addEventListener("edited", () => {
  answers.clear();
  drop("plan", "study", "file");
  turn++;
  area.classList.toggle("stale", view !== null);
});

for (const each of all("[data-file]")) each.onclick = () => download(shownPlan, each.dataset.file);
for (const each of all("[data-case]")) {
  each.onclick = async () => save(await ask("file", "Saving the case", `case/${each.dataset.case}`, payload()));
}
