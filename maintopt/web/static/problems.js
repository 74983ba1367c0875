// Lists of problems, each of which leads to its cell.

import { locate } from "./draft.js";
import { counted, element, go, one } from "./elements.js";
import { sentence } from "./requests.js";

const LISTED = 6;

export function showCount(answer) {
  if (["problems", "done"].includes(answer.outcome)) {
    one("#problem-count").textContent = answer.count ? ` ${counted(answer.count, "problem")}` : "";
  }
}

function item(problem, linked) {
  const place = linked && locate(problem);
  if (!place) return element("li", {}, sentence(problem));
  const link = element("a", { href: "?view=tables" }, problem.where);
  link.onclick = (event) => {
    event.preventDefault();
    go("tables", { place });
  };
  return element("li", {}, link, `: ${problem.message}`);
}

export function problemBox(title, every, { count = every.length, linked = true, look = "error" } = {}) {
  // Many of one kind are told by the first of them, with their count.
  const problems = every.filter(({ told }) => told !== null).map((each) => ({ ...each, message: each.told ?? each.message }));
  const list = (some) => element("ul", {}, ...some.map((problem) => item(problem, linked)));
  const rest = problems.slice(LISTED);
  const unlisted = count > every.length && element("p", {}, "Mend these, and the rest will be listed.");
  const more = element("summary", {}, `${rest.length.toLocaleString("en-US")} more`);
  return element(
    "div",
    { className: `box ${look}` },
    element("h2", {}, title),
    list(problems.slice(0, LISTED)),
    rest.length > 0 && element("details", {}, more, list(rest), unlisted),
  );
}
