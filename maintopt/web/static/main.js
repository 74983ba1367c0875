// Shows the view that the address names, and picks up this tab's case after a reload.

import "./calculators.js";
import { canUndo, draft, locate, open, undo } from "./draft.js";
import { showTables } from "./editor.js";
import { all, notify, one, say } from "./elements.js";
import { openPlant, plant } from "./plant.js";
import { clear } from "./result.js";
import { nameOf, openKnown, showStart } from "./start.js";
import { STEPS, leaveSteps, showStep } from "./steps.js";
import { cases, reviews } from "./storage.js";
import { STUDIES, leaveStudy, showStudy } from "./studies.js";

const viewOf = (address) => new URL(address).searchParams.get("view");
const linkTo = (view) => all(".top a").find((link) => viewOf(link.href) === view);

let current = null;

function show(wanted, { place, problems } = {}) {
  const link = linkTo(wanted);
  const lacking = (link?.closest("#case-views") && !draft) || (STEPS.includes(wanted) && !plant);
  current = link && !lacking ? wanted : "start";
  for (const pane of all("[data-views]")) pane.hidden = !pane.dataset.views.split(" ").includes(current);
  for (const each of all(".top a")) each.ariaCurrent = each === linkTo(current) ? "page" : null;
  showHeader();
  if (!STEPS.includes(current)) leaveSteps();
  if (current in STUDIES) return showStudy(current);
  leaveStudy();
  clear();
  if (current === "tables") showTables({ place: place ?? problems?.map(locate).find(Boolean) });
  if (current === "start") showStart();
  if (STEPS.includes(current)) showStep(current);
}

function showHeader() {
  const inSteps = STEPS.includes(current);
  one("#review-views").hidden = !inSteps;
  one("#review-name").textContent = plant?.title ?? "";
  one("#case-views").hidden = !draft || inSteps;
  one("#case-name").textContent = draft ? nameOf(draft) : "";
  for (const each of all("[data-undo]")) each.ariaDisabled = String(!canUndo());
  const link = linkTo(current ?? "start");
  const name = inSteps ? plant.title : link.closest("#case-views") && nameOf(draft);
  document.title = [link.dataset.title ?? link.firstChild.textContent, name, "maintopt"].filter(Boolean).join(" · ");
}

function visit(view, detail) {
  if (view !== viewOf(location.href)) history[current ? "pushState" : "replaceState"](null, "", `?view=${view}`);
  notify();
  scrollTo(0, 0);
  show(view, detail);
  // The keyboard must not be left on something that has gone.
  const active = document.activeElement;
  if (active === document.body || !active.checkVisibility()) one("#main").focus({ preventScroll: true });
}

addEventListener("go", ({ detail }) => visit(detail.view, detail));
for (const type of ["edited", "corrected"]) addEventListener(type, showHeader);
addEventListener("popstate", () => viewOf(location.href) !== current && show(viewOf(location.href)));

addEventListener("click", (event) => {
  const link = event.target.closest('a[href^="?view="]');
  if (link && !(event.defaultPrevented || event.ctrlKey || event.metaKey || event.shiftKey)) {
    event.preventDefault();
    visit(viewOf(link.href));
  }
  if (event.target.closest("[data-undo]") && canUndo()) {
    undo();
    show(current);
    say("Undone.");
  }
});

const [own, review] = [await cases.ownDraft(), await reviews.ownDraft()];
const wanted = viewOf(location.href);
if (own) await open(own);
if (review) await openPlant(review);
const needsCase = !wanted || linkTo(wanted)?.closest("#case-views");
if (!own && needsCase && one('[data-open="given"]')) await openKnown("given");
else show(wanted ?? (own ? "plan" : (review?.step ?? "start")));
