// Marks a job done, or moves and pins it. Both are rows of schedule.pins, and are kept with the case or the review.

import { columnOf, edit, sheet, withSheet } from "./draft.js";
import { all, button, element, one, options } from "./elements.js";

const PINS = "schedule.pins";
const COLUMNS = ["job", "start", "done"];
const LISTED = 20;
const IS_TRUE = /^(true|yes|y|1|x)$/i;

const today = (now = new Date()) => new Date(now - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
const cellOf = (cells, key) => cells[columnOf(PINS, key)] ?? "";

export const casePins = {
  all: () =>
    (sheet(PINS)?.rows.slice(1) ?? [])
      .map((cells) => Object.fromEntries([...COLUMNS, "period"].map((key) => [key, cellOf(cells, key)])))
      .filter(({ job }) => job),
  // With no `values`, the job's row is only taken out.
  set(job, values) {
    const own = sheet(PINS) ?? { name: PINS, rows: [COLUMNS], decimal: "" };
    const [header, ...rows] = own.rows;
    const keys = [...header, ...COLUMNS.filter((key) => !header.includes(key))];
    const kept = rows.filter((cells) => cells.some(Boolean) && cellOf(cells, "job") !== job);
    const added = values ? [keys.map((key) => values[key] ?? "")] : [];
    edit({ sheets: withSheet({ ...own, rows: [keys, ...kept.map((cells) => keys.map((_, at) => cells[at] ?? "")), ...added] }) });
  },
};

// `pins` keeps the marks, as `casePins` does, and `changed` is called after each.
export function jobMarks(form, pins, changed) {
  const [[assets, list], day] = [all("select", form), one("[type=date]", form)];
  let jobs = new Map(); // by asset
  const chosen = () => jobs.get(assets.value)?.find(({ id }) => id === list.value);

  function showJobsOfAsset() {
    const own = jobs.get(assets.value) ?? [];
    list.replaceChildren(...own.map(({ id, task, start }) => new Option(`${start}, ${task ?? id}`, id)));
    day.value = chosen()?.start.slice(0, 10) ?? "";
  }

  function showJobs(listed) {
    const asset = assets.value;
    jobs = Map.groupBy(listed, (job) => job.asset);
    one(".fields", form).hidden = !listed.length;
    options(assets, [...jobs.keys()].sort());
    if (jobs.has(asset)) assets.value = asset;
    showJobsOfAsset();
  }

  function showMarks() {
    const rows = pins.all();
    const items = rows.slice(-LISTED).map(({ job, start, period, done }) => {
      const link = button("Remove", () => (pins.set(job), changed()), { className: "link", ariaLabel: `Remove ${job}` });
      const what = IS_TRUE.test(done) ? "Done: " : "Pinned: ";
      return element("li", {}, what, element("b", {}, job), ` on ${start || `period ${period}`} `, link);
    });
    const more = rows.length - items.length;
    one(".pins", form).replaceChildren(...items, ...(more ? [element("li", {}, `and ${more} earlier ones`)] : []));
  }

  assets.onchange = showJobsOfAsset;
  list.onchange = () => (day.value = chosen().start.slice(0, 10));
  form.onsubmit = (event) => {
    event.preventDefault();
    const job = chosen();
    if (!job) return;
    const done = event.submitter?.value === "done";
    // The field shows the job's own day until another is chosen, and work cannot have been done ahead of today.
    const start = done && day.value === job.start.slice(0, 10) && day.value > today() ? today() : day.value;
    pins.set(job.pin, { job: job.id, start, done: done ? "true" : "" });
    changed();
  };
  return { showJobs, showMarks };
}
