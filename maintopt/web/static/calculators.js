// The calculators. What is typed in them lasts as long as the tab.

import { all, counted, markField, one } from "./elements.js";
import { problemBox } from "./problems.js";
import { ask, drop } from "./requests.js";
import { addActions, area, clear, downloadButtons, draw, showInstead, showUnfinished } from "./result.js";

async function calculate(form) {
  const values = Object.fromEntries(new FormData(form));
  const request = () => ask("calculator", one("h1", form).textContent, `calculate/${form.dataset.views}`, values);
  area.ariaBusy = "true";
  area.classList.remove("stale");
  const answer = await request();
  if (form.hidden || answer.outcome === "dropped") return;
  const inputs = all("[name]", form);
  const problems = answer.problems ?? [];
  // Problems come placed at a field's name; those of pasted times, at a row.
  const inputOf = ({ key }) => inputs.find(({ name }) => name === key) ?? one("textarea", form);
  const words = ({ row, message }) => (row ? `Row ${row}: ${message}` : message);
  for (const input of inputs) markField(input, problems.filter((each) => inputOf(each) === input).slice(0, 3).map(words));
  if (answer.outcome === "problems") {
    const named = problems.map((each) => ({ where: inputOf(each)?.labels[0].textContent, message: words(each), told: each.told && words({ ...each, message: each.told }) }));
    showInstead(problemBox(`${counted(answer.count, "problem")} to mend`, named, { count: answer.count, linked: false }));
    for (const input of all("details [aria-invalid]", form)) input.closest("details").open = true;
    return one("[aria-invalid]", form)?.focus();
  }
  if (answer.outcome !== "done") return showUnfinished(answer, () => calculate(form));
  const drawn = draw(area, answer.html);
  addActions(...downloadButtons((afresh) => (afresh ? request() : answer)));
  area.focus({ preventScroll: true });
  area.scrollIntoView();
  await drawn;
}

for (const form of all("form.calculator")) {
  const key = `maintopt-${form.dataset.views}`;
  const remember = () => sessionStorage.setItem(key, JSON.stringify(Object.fromEntries(new FormData(form))));
  const remembered = JSON.parse(sessionStorage.getItem(key)) ?? {};
  for (const input of all("[name]", form)) {
    input.value = remembered[input.name] ?? input.value;
    if (input.value && input.closest("details")) input.closest("details").open = true;
  }
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    calculate(form);
  });
  form.addEventListener("input", () => {
    drop("calculator");
    area.classList.add("stale");
    remember();
  });
  one("[data-clear]", form).onclick = () => {
    for (const input of all("[name]", form)) {
      input.value = input.options?.[0].value ?? "";
      markField(input, []);
    }
    drop("calculator");
    remember();
    clear();
    one("[name]", form).focus();
  };
}
