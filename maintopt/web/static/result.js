// The place under the forms where one result is shown, drawn by the report's own scripts.

import { all, button, element, one, say } from "./elements.js";
import { ask, save } from "./requests.js";

export const area = one("#result");

let plotly = null;

// Plotly takes a moment to load, which only a result with charts need wait for.
function charts() {
  return (plotly ??= new Promise((resolve) => {
    document.head.append(element("script", { src: "/static/plotly.js", onload: resolve, onerror: resolve }));
  }));
}

export function clear(root = area) {
  for (const canvas of all(".js-plotly-plot", root)) Plotly.purge(canvas);
  root.replaceChildren();
  root.ariaBusy = null;
  root.classList.remove("stale");
}

export async function draw(root, html, pickers = []) {
  const hadFocus = root.contains(document.activeElement);
  clear(root);
  root.innerHTML = html; // made by the report's escaping templates
  if (hadFocus) root.focus({ preventScroll: true });
  say(one(".lead p", root)?.textContent ?? "");
  if (one(".chart, .picker", root)) await charts();
  await maintopt.enhance(root, pickers);
}

export function showInstead(...content) {
  const hadFocus = area.contains(document.activeElement);
  clear();
  area.append(element("div", { className: "pane" }, ...content));
  if (hadFocus) area.focus({ preventScroll: true });
  say(one("h2, p", area).textContent);
}

export function showUnfinished(answer, again) {
  const look = answer.outcome === "fault" ? "error" : "warning";
  const words = answer.message ?? "Cancelled before there was a result.";
  showInstead(element("p", { className: `box ${look}` }, `${words} `, button("Try again", again)));
}

export function addActions(...buttons) {
  one(".report > header", area)?.after(element("div", { className: "buttons actions" }, ...buttons));
}

// `result(afresh)` gives the answer whose token to use. The server keeps only recent results.
export async function askAbout(result, lane, title, path, body) {
  for (const afresh of [false, true]) {
    const found = await result(afresh);
    if (found.outcome !== "done") return found;
    const answer = await ask(lane, title, `results/${found.token}/${path}`, body);
    if (answer.outcome !== "gone") return answer;
  }
  return { outcome: "fault", message: "maintopt is busy with other tabs. Try again." };
}

const FILES = { workbook: "workbook", report: "report", calendar: "calendar", jobs: "job list", sheets: "work sheets" };

export async function download(result, kind) {
  const answer = await askAbout(result, "file", `Making the ${FILES[kind] ?? "files"}`, `file/${kind}`);
  save(answer);
  dispatchEvent(new CustomEvent("downloaded", { detail: answer }));
}

export function downloadButtons(result, kinds = ["workbook", "report"]) {
  return kinds.map((kind) => button(`Download the ${FILES[kind] ?? "files"}`, () => download(result, kind)));
}
