// The review: every PM line to accept or reject, the totals that follow, and the downloads.

import { earlierControls, issued, showEarlier } from "./earlier.js";
import { all, counted, element, notify, one, say } from "./elements.js";
import { lineRow } from "./lines.js";
import { fill, matcher, pager, small, whole } from "./lists.js";
import { jobMarks } from "./marks.js";
import { answerFor, askPlant, at, forget, plant, remember } from "./plant.js";
import { save, succeeded } from "./requests.js";

const PAGE = 50;
const FILTERS = {
  all: ["All lines", () => true],
  changes: ["Changes", (line) => line.change !== "keep"],
  rejected: ["Rejected", (line) => isRejected(line)],
  undecided: ["The data cannot decide", (line) => line.needs],
  kept: ["Kept as today", (line) => line.change === "keep"],
};

const pages = pager(one("#line-pages"), PAGE, "lines", () => showLines(), one("#line-tools"));
let shown = null; // the server's answer, with its lines
let groups = new Map(); // like lines: one PM with one proposal, on assets of one class
let afresh = new Map(); // lines whose figures have moved, since another of their asset is rejected
let listed = []; // the lines that fit the filter. One stays listed while it is decided on
let rows = []; // of the table, each with its lines
let onPage = new Map(); // a drawn row's lines, by its id
const opened = new Set(); // groups whose lines are listed under them

const keyOf = ({ asset, name }) => JSON.stringify([asset, name]);
const current = (line) => afresh.get(line.key) ?? line;
const isRejected = (line) => line.change !== "keep" && at(plant.rejected, line.key) !== undefined;
const rejectedKeys = () => shown.lines.filter(isRejected).map(({ asset, name }) => [asset, name]);

function take(answer) {
  if (answer === shown) return;
  [shown, afresh] = [answer, new Map()];
  for (const line of answer.lines) {
    line.key = keyOf(line);
    line.group = JSON.stringify([line.name, line.type, line.today, line.proposed]);
  }
  groups = Map.groupBy(answer.lines, ({ group }) => group);
  pages.rewind();
  if (!plant.earlier?.unread) return;
  // A calendar that was made elsewhere brings its rejections, once.
  const before = new Set(answer.rejected_before.map((key) => JSON.stringify(key)));
  const brought = answer.lines.filter(({ key }) => before.has(key)).map(({ key, proposed }) => [key, proposed]);
  remember({ rejected: { ...plant.rejected, ...Object.fromEntries(brought) }, earlier: { ...plant.earlier, unread: false } });
}

export async function showReview(answer) {
  take(answer);
  one("#line-groups").checked = !plant.apart;
  one("#gain-title").textContent = answer.gain_title;
  const warnings = one("#review-warnings");
  warnings.hidden = !answer.warnings.length;
  one("summary", warnings).textContent = `${counted(answer.warnings.length, "warning")} about the data`;
  fill(one("ul", warnings), answer.warnings, (text) => element("li", {}, text));
  fill(one("#review-method ul"), answer.method, (text) => element("li", {}, text));
  fill(one("#review-caveats"), answer.caveats, (text) => element("p", { className: "box warning" }, text));
  const [changes, undecided] = ["changes", "undecided"].map((name) => answer.lines.filter(FILTERS[name][1]).length);
  one("#review-lines").classList.toggle("unchanged", !changes);
  one("#no-changes").hidden = changes > 0;
  one("#no-changes span").textContent = undecided ? `The data cannot decide ${whole(undecided)} of them; each says what would.` : "";
  list();
  await followTotals();
}

function list() {
  const [fits, [, wanted]] = [matcher(one("#line-search")), FILTERS[one("#line-filter").value]];
  listed = shown.lines.filter((line) => wanted(line) && fits(() => `${line.asset} ${line.type} ${line.name}`));
  arrange();
}

function arrange() {
  const sum = (lines) => lines.reduce((total, { gain }) => total + (gain ?? Infinity), 0);
  const together = () =>
    [...Map.groupBy(listed, ({ group }) => group).values()]
      .map((lines) => ({ lines, kept: lines[0].change === "keep" ? 2 - Boolean(lines[0].needs) : 0, gain: sum(lines) }))
      .sort((a, b) => a.kept - b.kept || b.gain - a.gain || 0)
      .flatMap(({ lines }) => {
        const isOpen = lines.length > 1 && opened.has(lines[0].group);
        return [{ lines, isOpen }, ...(isOpen ? lines.map((line) => ({ lines: [line], under: lines[0] })) : [])];
      });
  rows = plant.apart ? listed.map((line) => ({ lines: [line] })) : together();
  showLines();
}

function showLines() {
  for (const option of one("#line-filter").options) {
    const [text, wanted] = FILTERS[option.value];
    option.text = `${text} (${whole(shown.lines.filter(wanted).length)})`;
  }
  const page = pages.cut(rows);
  onPage = new Map(page.map((row) => [idOf(row), row.lines]));
  fill(one("#line-rows"), page.map(summed), (item) =>
    lineRow(item, { decide: (reject) => decide(onPage.get(item.id), reject), decideLike, toggle }),
  );
  one("#no-lines").hidden = rows.length > 0;
}

const idOf = ({ lines }) => (lines.length > 1 ? lines[0].group : lines[0].key);
const decideLike = (group, reject) => decide(groups.get(group), reject);

function toggle(group) {
  if (!opened.delete(group)) opened.add(group);
  arrange();
}

// All that a row shows, of one line or of several like ones.
function summed(row) {
  const [own] = row.lines;
  const [first, lines, like] = [current(own), row.lines.map(current), groups.get(own.group)];
  const [least] = lines.filter(({ confidence }) => confidence !== null).sort((a, b) => a.confidence - b.confidence);
  const [gains, refused] = [lines.map(({ gain }) => gain).filter((gain) => gain !== null), at(plant.rejected, own.key)];
  const why = ({ reason, evidence, needs }) => [reason, evidence, needs].join();
  return {
    ...first,
    id: idOf(row),
    group: own.group,
    gainTitle: shown.gain_title,
    count: lines.length,
    isOpen: row.isOpen,
    isUnder: Boolean(row.under),
    repeats: Boolean(row.under) && why(first) === why(current(row.under)),
    gain: gains.length ? gains.reduce((a, b) => a + b) : null,
    confidence: least?.confidence ?? null,
    grade: least?.grade ?? "",
    rejected: row.lines.filter(isRejected).length,
    like: plant.apart && like.length > 1 ? [like.length, like.some((line) => !isRejected(line))] : [],
    earlier: lines.length === 1 && isRejected(own) && refused !== own.proposed ? refused : "",
  };
}

function decide(lines, reject) {
  const rejected = { ...plant.rejected };
  for (const line of lines.filter(({ change }) => change !== "keep")) {
    if (reject) rejected[line.key] = line.proposed;
    else delete rejected[line.key];
  }
  remember({ rejected, edited: Date.now() });
  showLines();
  followTotals({ aloud: true });
}

// A plan that the server has let go is made again. It may differ, so it is shown before anything rests on it.
async function askAboutPlan(lane, title, path) {
  const dates = lane === "file" ? { previous: plant.earlier?.text, pins: plant.pins } : {};
  const answer = await askPlant(lane, title, path, { token: shown.token, rejected: rejectedKeys(), ...dates });
  if (!answer.outdated) return answer;
  const before = JSON.stringify(shown.lines.map(({ key, proposed }) => [key, proposed]));
  const again = await answerFor("lines", true);
  if (again.outcome !== "done") return again;
  take(again);
  list();
  if (before !== JSON.stringify(shown.lines.map(({ key, proposed }) => [key, proposed]))) {
    notify("The review had to be worked out again, and some proposals differ. Look through it once more.");
    if (lane === "file") return { outcome: "dropped" };
  }
  const last = await askPlant(lane, title, path, { token: shown.token, rejected: rejectedKeys(), ...dates });
  return last.outdated ? { outcome: "fault", message: "maintopt is busy with other tabs. Try again." } : last;
}

let turn = 0;

export async function followTotals({ aloud = false } = {}) {
  showEarlier(one("#review-earlier"), plant.earlier);
  showJobs({});
  const [own, boxes] = [++turn, all(".totals")];
  for (const box of boxes) box.ariaBusy = "true";
  const answer = rejectedKeys().length ? await askAboutPlan("totals", "Adding up", "totals") : { ...shown, lines: [] };
  if (own !== turn || answer.outcome === "dropped") return;
  const known = answer.outcome === "done";
  const trouble = known ? answer.broken : [answer.message ?? answer.problems?.[0].message ?? "Cancelled before the totals were known."];
  const changes = shown.lines.filter(FILTERS.changes[1]).length;
  const count = { label: "Changes accepted", value: `${whole(changes - rejectedKeys().length)} of ${whole(changes)}`, note: `in ${counted(shown.lines.length, "PM line")}` };
  const figures = known ? answer.totals : shown.totals.map(({ label }) => ({ label, value: "unknown", note: "" }));
  for (const box of boxes) {
    box.ariaBusy = null;
    fill(one("dl", box), [...figures, count], ({ label, value, note }) =>
      element("div", {}, element("dt", {}, label), element("dd", {}, element("b", {}, value), small(note))),
    );
    fill(one(".trouble", box), trouble, (text) => element("p", { className: "box error" }, text));
  }
  afresh = new Map((answer.lines ?? []).map((line) => [keyOf(line), line]));
  showLines();
  if (aloud) say([`${figures[0].label}: ${figures[0].value}. ${count.label}: ${count.value}.`, ...trouble].join(" "));
}

for (const [name, [text]] of Object.entries(FILTERS)) one("#line-filter").add(new Option(text, name));
for (const each of all("#line-search, #line-filter")) each.oninput = () => (pages.rewind(), list());
one("#line-groups").oninput = ({ target }) => {
  remember({ apart: !target.checked });
  pages.rewind();
  arrange();
};
one("#accept-listed").onclick = () => decide(listed, false);
one("#reject-listed").onclick = () => decide(listed, true);

for (const each of all("[data-review-file]")) {
  each.onclick = async () => {
    const [kind, title] = [each.dataset.reviewFile, "Making the file"];
    if (["case", "log"].includes(kind)) return save(await askPlant("file", title, `file/${kind}`));
    const answer = await answerFor("lines");
    if (!succeeded(answer)) return;
    take(answer);
    const file = await askAboutPlan("file", title, `file/${kind}`);
    save(file);
    const earlier = issued(file);
    if (earlier) keepEarlier(earlier);
  };
}

function keepEarlier(earlier) {
  remember({ earlier, edited: Date.now() });
  showEarlier(one("#review-earlier"), earlier);
}

// Another calendar may hold another plan.
function goOnFrom(earlier) {
  keepEarlier(earlier);
  forget("lines");
  dispatchEvent(new Event("corrected"));
}

earlierControls(one("#review-earlier"), goOnFrom, () => plant.earlier);

const pins = {
  all: () => plant.pins ?? [],
  set: (job, pin) => remember({ pins: [...pins.all().filter((each) => each.job !== job), ...(pin ? [pin] : [])], edited: Date.now() }),
};
const marks = jobMarks(one("#review-job-form"), pins, listJobs);

function showJobs({ jobs = [], told = "" }) {
  marks.showJobs(jobs);
  marks.showMarks();
  one("#jobs-told").textContent = told;
}

async function listJobs() {
  marks.showMarks();
  const lines = await answerFor("lines");
  if (!succeeded(lines)) return;
  take(lines);
  const answer = await askAboutPlan("file", "Dating the jobs", "jobs");
  if (succeeded(answer)) showJobs(answer);
}

one("#list-jobs").onclick = listJobs;
