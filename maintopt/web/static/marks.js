// Marks a job done, or moves and pins it. Both are rows of the case's schedule.pins, and so are saved with it.

import { columnOf, edit, sheet, withSheet } from "./draft.js";
import { button, element, one, options } from "./elements.js";

const PINS = "schedule.pins";
const COLUMNS = ["job", "start", "done"];
const LISTED = 20;
const IS_TRUE = /^(true|yes|y|1|x)$/i;

const [assets, list, day] = ["#job-asset", "#job-id", "#job-day"].map((id) => one(id));
let jobs = new Map(); // by asset

const chosen = () => jobs.get(assets.value)?.find(({ id }) => id === list.value);
const cellOf = (cells, key) => cells[columnOf(PINS, key)] ?? "";

// With no `values`, the job's row is only taken out.
function setPin(job, values) {
  const own = sheet(PINS) ?? { name: PINS, rows: [COLUMNS], decimal: "" };
  const [header, ...rows] = own.rows;
  const keys = [...header, ...COLUMNS.filter((key) => !header.includes(key))];
  const kept = rows.filter((cells) => cells.some(Boolean) && cellOf(cells, "job") !== job);
  const added = values ? [keys.map((key) => values[key] ?? "")] : [];
  edit({ sheets: withSheet({ ...own, rows: [keys, ...kept.map((cells) => keys.map((_, at) => cells[at] ?? "")), ...added] }) });
}

function showJobsOfAsset() {
  const own = jobs.get(assets.value) ?? [];
  list.replaceChildren(...own.map(({ id, task, start }) => new Option(`${start}, ${task ?? id}`, id)));
  day.value = chosen()?.start.slice(0, 10) ?? "";
}

export function showJobs(listed) {
  const asset = assets.value;
  jobs = Map.groupBy(listed, (job) => job.asset);
  one("#job-fields").hidden = !listed.length;
  options(assets, [...jobs.keys()].sort());
  if (jobs.has(asset)) assets.value = asset;
  showJobsOfAsset();
}

export function showMarks(changed) {
  const rows = (sheet(PINS)?.rows.slice(1) ?? []).filter((cells) => cellOf(cells, "job"));
  const items = rows.slice(-LISTED).map((cells) => {
    const [job, when] = [cellOf(cells, "job"), cellOf(cells, "start") || `period ${cellOf(cells, "period")}`];
    const link = button("Remove", () => (setPin(job), changed()), { className: "link", ariaLabel: `Remove ${job}` });
    const what = IS_TRUE.test(cellOf(cells, "done")) ? "Done: " : "Pinned: ";
    return element("li", {}, what, element("b", {}, job), ` on ${when} `, link);
  });
  const more = rows.length - items.length;
  one("#marks").replaceChildren(...items, ...(more ? [element("li", {}, `and ${more} more under Tables`)] : []));
}

export function markControls(changed) {
  assets.onchange = showJobsOfAsset;
  list.onchange = () => (day.value = chosen().start.slice(0, 10));
  one("#job-form").onsubmit = (event) => {
    event.preventDefault();
    const job = chosen();
    if (!job) return;
    setPin(job.pin, { job: job.id, start: day.value, done: event.submitter?.value === "done" ? "true" : "" });
    changed();
  };
}
