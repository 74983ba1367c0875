// One row of the review: a PM line, or several like ones.

import { button, counted, element } from "./elements.js";
import { badge, cell, keyed, small, whole } from "./lists.js";

const CHANGES = { shorten: "More often", extend: "Less often", drop: "Drop", add: "Add" };

// Never certain.
const percent = (share) => `${Math.min(Math.max(Math.round(100 * share), 1), 99)}%`;

function amount(value) {
  const digits = Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 2 };
  return value.toLocaleString("en-US", digits).replace("-", "−");
}

export function lineRow(item, actions) {
  const [several, changed] = [item.count > 1, item.change !== "keep"];
  const where = several ? counted(item.count, "asset") : item.asset;
  const title = `${item.name} on ${where}${several && item.type ? ` (${item.type})` : ""}`;
  const opener = { className: "link opener", ariaExpanded: String(item.isOpen), ariaLabel: `Lines of ${title}` };
  const assets = several ? keyed(button(where, () => actions.toggle(item.group), opener), "open", item.id) : where;
  const sure = item.confidence === null ? [] : [item.grade, small(percent(item.confidence))];
  const why = [
    several && changed && element("i", {}, `On ${item.asset}: `),
    item.reason,
    item.evidence && small(item.evidence),
    item.needs && small(element("b", {}, "To decide it: "), item.needs),
  ];
  const classed = (className, ...content) => Object.assign(cell(...content), { className });
  const row = element(
    "tr",
    {},
    item.isUnder
      ? element("th", { scope: "row" }, item.asset)
      : element("th", { scope: "row" }, item.name, element("span", { className: "where" }, assets, " ", small(item.type))),
    cell("Today", item.today),
    changed
      ? cell("Proposed", element("b", { className: "proposal" }, item.proposed), !item.isUnder && badge(CHANGES[item.change], item.change))
      : cell("Proposed", element("span", { className: "proposal" }, "as today"), item.needs && badge("Cannot decide", "caution")),
    classed("figure", changed && item.gainTitle, item.gain === null ? changed && "required" : amount(item.gain)),
    classed("sure", sure.length > 0 && "Confidence", ...sure),
    classed("why", "", ...(item.repeats ? [] : why)),
    classed("decide", "", ...(changed ? decision(item, title, actions) : [])),
  );
  row.classList.toggle("rejected", item.rejected === item.count);
  row.classList.toggle("under", item.isUnder);
  return row;
}

function decision(item, title, { decide, decideLike }) {
  const choice = (text, reject, pressed) => {
    const look = { ariaPressed: String(pressed), ariaLabel: `${text} ${title}`, className: text.toLowerCase() };
    return keyed(button(text, () => decide(reject), look), text, item.id);
  };
  const [alike, reject] = item.like;
  const forAll = alike && `${reject ? "Reject" : "Accept"} all ${whole(alike)} like this`;
  const link = { className: "link", ariaLabel: `${forAll}: ${title}` };
  return [
    element("div", { className: "decision" }, choice("Accept", false, !item.rejected), choice("Reject", true, item.rejected === item.count)),
    alike && keyed(button(forAll, () => decideLike(item.group, reject), link), "like", item.id),
    item.rejected > 0 && item.rejected < item.count && small(`${whole(item.rejected)} of ${whole(item.count)} rejected`),
    item.earlier && small(`You rejected an earlier proposal: ${item.earlier}.`),
  ];
}
