// The Start view: opening a case or a PM review, from the server, from files, or from the browser's own store.

import { draft, open, payload } from "./draft.js";
import { all, button, element, go, one } from "./elements.js";
import { openPlant, plant, sweep, takeFiles } from "./plant.js";
import { problemBox } from "./problems.js";
import { ask, succeeded, upload } from "./requests.js";
import { addFiles, leaveSteps } from "./steps.js";
import { cases, reviews } from "./storage.js";

export async function showStart() {
  const keptCases = (await cases.editedDrafts()).map((each) =>
    keptItem(each, nameOf(each.draft), each.draft.id === draft?.id, cases, (isOwn) =>
      isOwn ? go("plan") : begin({ outcome: "done", draft: each.draft }),
    ),
  );
  const keptReviews = (await reviews.editedDrafts()).map((each) =>
    keptItem(each, `PM review of ${each.draft.title}`, each.draft.id === plant?.id, reviews, async (isOwn) => {
      if (!isOwn) await openPlant(each.draft);
      go(plant.step);
    }),
  );
  one("#kept").hidden = !(keptCases.length + keptReviews.length);
  one("#kept ul").replaceChildren(...keptReviews, ...keptCases);
}

const when = ({ edited }) => new Date(edited).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });

function keptItem({ draft: kept, isOpen }, name, isOwn, shelf, resume) {
  const remove = async () => {
    if (!confirm(`Forget your edits to ${name}? Only a downloaded copy would be left.`)) return;
    await shelf.forget(kept.id);
    await sweep(kept.copy);
    await showStart();
    one("#main").focus();
  };
  const state = isOwn ? "open in this tab " : isOpen ? "open in another tab; this one gets a copy " : "";
  return element(
    "li",
    {},
    button(name, () => resume(isOwn), { className: "link" }),
    element("small", {}, ` edited ${when(kept)}${state && ","} ${state}`),
    !isOpen && button("Forget", remove, { className: "link", ariaLabel: `Forget ${name}` }),
  );
}

export function nameOf({ sheets, title }) {
  return sheets[0].rows.find(([label]) => label === "name")?.[1] || title;
}

// Opens the case at its plan or, if it has problems, at the first of them.
async function begin(answer) {
  one("#start-problems").replaceChildren();
  if (answer.outcome === "dropped") return;
  if (answer.outcome !== "done") go("start");
  if (answer.outcome === "problems") {
    one("#start-problems").append(problemBox("This cannot be opened", answer.problems, { count: answer.count, linked: false }));
    return one("#start-problems").focus();
  }
  if (!succeeded(answer)) return;
  await open(answer.draft);
  const checked = await ask("check", "Checking the case", "check", payload());
  if (checked.outcome === "problems") go("tables", { problems: draft.faults.length ? [] : checked.problems });
  else go("plan");
}

export async function openKnown(which) {
  await begin(await ask("file", "Reading the case", `open/${which}`));
}

// `to` is "review" for anything but a ready case, "either" by the content, or "add" to the open review.
async function openFiles(entries, to) {
  // Hidden files and Excel's lock files come with a folder, and are no part of a case.
  const wanted = entries.filter(([, path]) => !/(^|\/)(\.|~\$)/.test(path));
  const answer = await upload(wanted, { to: to === "add" ? "folder" : to });
  if (to === "add" && !answer.is_case) return succeeded(answer) && addFiles(wanted, answer.folder);
  if (to === "add") return openFiles(wanted, "either");
  if (!answer.review) return begin(answer);
  one("#start-problems").replaceChildren();
  const earlier = (await reviews.editedDrafts()).find((each) => isAlike(each.draft.guesses, answer.review.guesses))?.draft;
  await takeFiles(answer.review, wanted, { afresh: true });
  leaveSteps();
  go("files");
  if (earlier) offer(earlier, wanted, answer.review.folder);
}

function isAlike(...guesses) {
  const [old, now] = guesses.map(({ tables }) => tables.map(({ columns }) => JSON.stringify(columns.map(({ key }) => key))));
  return now.every((headers) => old.includes(headers));
}

// Two plants may export the same columns, so only the user can tell whether these are next month's files.
function offer(earlier, entries, folder) {
  const unwanted = plant;
  const carryOn = async () => {
    await openPlant(earlier);
    await reviews.forget(unwanted.id);
    await addFiles(entries, folder);
    leaveSteps();
    go("files");
  };
  const words = `These columns are those of your review of ${earlier.title}, edited ${when(earlier)}. Is this a newer export of that plant?`;
  one("#alike").replaceChildren(element("p", { className: "box good" }, words, button("Yes, keep my corrections", carryOn)));
}

async function filesIn(entry) {
  if (entry.isFile) return [[await new Promise((...ends) => entry.file(...ends)), entry.fullPath.slice(1)]];
  const [reader, found] = [entry.createReader(), []];
  for (;;) {
    const batch = await new Promise((...ends) => reader.readEntries(...ends));
    if (!batch.length) return found;
    for (const inner of batch) if (!inner.name.startsWith(".")) found.push(...(await filesIn(inner)));
  }
}

for (const each of all("[data-open]")) each.onclick = () => openKnown(each.dataset.open);

for (const each of all("[data-choose]")) {
  const input = one(`#${each.dataset.choose}`);
  const to = { exports: "review", "more-exports": "add" }[input.id] ?? "either";
  each.onclick = () => input.click();
  input.onchange = async () => {
    if (input.files.length) await openFiles([...input.files].map((file) => [file, file.webkitRelativePath || file.name]), to);
    input.value = "";
  };
}

// Files may be dropped anywhere: a near miss would otherwise make the browser leave the page for them.
for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, async (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    one("#drop").classList.toggle("over", type === "dragover");
    if (type !== "drop") return;
    const items = [...event.dataTransfer.items].filter(({ kind }) => kind === "file");
    const to = !one("#review-views").hidden ? "add" : event.target.closest?.("#drop") ? "review" : "either";
    const found = items.map((item) => {
      const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
      return entry?.isDirectory ? filesIn(entry) : [[file, file.name]];
    });
    await openFiles((await Promise.all(found)).flat(), to);
  });
}
