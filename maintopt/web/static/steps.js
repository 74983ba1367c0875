// The way from a planner's files to the review: which step is shown, and what stands in the way of the next.

import { all, button, element, go, one, say } from "./elements.js";
import { showFiles, showModes, showQuestions } from "./guesses.js";
import { fill } from "./lists.js";
import { answerFor, askPlant, has, plant, remember, revert, takeFiles } from "./plant.js";
import { problemBox } from "./problems.js";
import { succeeded } from "./requests.js";
import { clear, draw } from "./result.js";
import { showReview } from "./review.js";

export const STEPS = ["files", "questions", "modes", "log", "review", "save"];

const KEPT = "Your mapping, answers and rejections are kept.";

const trouble = one("#step-trouble");
let step = null;
let turn = 0; // an answer is shown only if nothing has been asked for since

const paneOf = (name) => one(`section[data-views="${name}"]`);
const listOf = (lines) => element("ul", {}, ...lines.map((line) => element("li", {}, line)));

export function leaveSteps() {
  one("#alike").replaceChildren();
  step = null;
  turn++;
}

export async function showStep(name) {
  const [own, entering] = [++turn, name !== step];
  step = name;
  remember({ step });
  const pane = paneOf(name);
  if (entering) trouble.replaceChildren();
  one(".intro", pane).after(trouble);
  pane.ariaBusy = "true";
  for (const part of all(".worked", pane)) part.hidden = true;
  showGuesses(name, { entering });
  let answer = await answerFor("guesses");
  if (own !== turn) return;
  showGuesses(name, { problems: answer.problems });
  const route = answer.outcome === "done" && !plant.guesses.missing.length && routeOf(name);
  if (route) {
    trouble.replaceChildren(element("p", { className: "hint" }, route === "log" ? "Summing up the log…" : "Reviewing the PMs…"));
    answer = await answerFor(route);
    if (own !== turn) return;
  }
  if (answer.outcome === "dropped") return;
  trouble.replaceChildren(...obstacles(name, answer));
  if (route && answer.outcome === "done") {
    for (const part of all(".worked", pane)) part.hidden = false;
    if (route === "log" && has("pms")) answerFor("lines"); // worked out while the log is being read
    await (route === "log" ? draw(one("#log-report"), answer.html) : showReview(answer));
  } else if (trouble.firstChild) say(trouble.textContent);
  if (own === turn) pane.ariaBusy = null;
}

function routeOf(name) {
  if (name === "log") return has("orders") && "log";
  return ["review", "save"].includes(name) && has("pms") && "lines";
}

function showGuesses(name, { entering = false, problems = [] }) {
  if (name === "log" && entering) clear(one("#log-report"));
  if (name === "questions") showQuestions(problems);
  if (name === "modes") showModes({ entering });
  if (name === "files") showFiles();
  const { news, notes } = plant.guesses;
  one("#notes").hidden = !notes.length;
  fill(one("#notes ul"), notes, (text) => element("li", {}, text));
  fill(one("#news"), plant.replaced ? [[plant.replaced, news]] : [], ([replaced]) =>
    element("div", { className: `box ${plant.shrunk ? "warning" : "good"}` }, element("h2", {}, replaced), listOf([plant.shrunk, KEPT, ...news].filter(Boolean))),
  );
  for (const each of all("[data-needs]")) each.hidden = !has(each.dataset.needs);
}

function obstacles(name, answer) {
  const back = (to, text) => name !== to && button(text, () => go(to));
  const box = (look, title, lines, ...more) => element("div", { className: `box ${look}` }, element("h2", {}, title), listOf(lines), ...more);
  if (answer.outcome === "problems") {
    const { problems, count } = answer;
    const isAnswer = plant.guesses.questions.some(({ key }) => key === problems[0].key);
    if (isAnswer && name === "questions") return [];
    const made = problemBox("Mend this first", problems, { count, linked: false });
    const undo = () => {
      revert();
      for (const list of all("#file-list, #question-list, #pm-rows, #mode-rows")) list.replaceChildren();
      one("#main").focus();
      showStep(name);
    };
    const canUndo = JSON.stringify(plant.sound) !== JSON.stringify(plant.corrections);
    const toCause = isAnswer ? back("questions", "Back to the questions") : back("files", "Back to the files");
    made.append(element("div", { className: "buttons" }, canUndo && button("Undo that correction", undo), toCause));
    return [made];
  }
  if (answer.outcome !== "done") {
    const words = answer.message ?? "Cancelled before there was a result.";
    return [element("p", { className: `box ${answer.message ? "error" : "warning"}` }, `${words} `, button("Try again", () => showStep(name)))];
  }
  if (plant.guesses.missing.length) return [box("error", "Mend this first", plant.guesses.missing, back("files", "Back to the files"))];
  const add = button("Add a file", () => one("#more-exports").click());
  if (!has("pms") && ["files", "review", "save"].includes(name)) {
    return [box("warning", "There is no PM list", ["The log alone shows what fails and what it costs. Add your PM list to have it reviewed."], add)];
  }
  if (!has("orders") && ["files", "log", "review"].includes(name)) {
    return [box("warning", "There is no work-order export", ["Without one, every PM is kept as it is. Add it to learn which should change."], add)];
  }
  return [];
}

// Next month's export, or a file that was missing. `added` is the token of its upload.
export async function addFiles(entries, added) {
  const answer = await askPlant("file", "Reading the files", "add", { added });
  if (!succeeded(answer)) return;
  await takeFiles(answer.review, entries, { afresh: false });
  remember({ replaced: answer.review.replaced, shrunk: answer.review.shrunk });
  say(answer.review.replaced || "Added.");
  leaveSteps();
  go("files");
}

addEventListener("corrected", () => step && showStep(step));

// Going on waits for the last correction, and stays where that cannot be taken.
for (const form of all("form[data-next]")) {
  form.onsubmit = async (event) => {
    event.preventDefault();
    const from = step;
    const answer = await answerFor("guesses");
    if (step !== from || answer.outcome === "dropped") return;
    const isOwn = answer.outcome === "problems" && from === "files" && plant.guesses.questions.some(({ key }) => key === answer.problems[0].key);
    if (isOwn || (answer.outcome === "done" && !plant.guesses.missing.length)) return go(form.dataset.next);
    await showStep(from);
    (one("[aria-invalid]", paneOf(from)) ?? trouble).focus();
  };
}
