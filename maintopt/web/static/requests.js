// Asks the server for work, shows its progress, and lets the user cancel it.

import { all, button, element, notify, one, say, setup } from "./elements.js";

const QUIET_MS = 500; // quick work needs no progress bar
const PATIENCE_MS = 3000; // for a cancelled study to hand over its best so far
const UNREACHABLE =
  "maintopt does not answer. If its window was closed, start it again and reload this page. Your edits are kept.";

// A lane does one thing at a time. There are few of them, since a browser opens only six connections.
const lanes = new Map();

export function drop(...names) {
  for (const name of names) lanes.get(name)?.abort("dropped");
}

// Never rejects. The answer's outcome is done, problems, fault, gone, cancelled, or dropped for newer work.
export async function ask(lane, title, path, body = {}) {
  drop(lane);
  const control = new AbortController();
  lanes.set(lane, control);
  const bar = progressBar(title, control);
  try {
    return await answerTo(path, body, control.signal, bar.show);
  } catch {
    return control.signal.aborted ? { outcome: control.signal.reason } : { outcome: "fault", message: UNREACHABLE };
  } finally {
    bar.remove();
    if (lanes.get(lane) === control) lanes.delete(lane);
  }
}

async function answerTo(path, content, signal, onProgress) {
  const body = content instanceof FormData ? content : new Blob([JSON.stringify(content)], { type: "application/json" });
  const [most, message] = setup.limits.bytes;
  if (body.size > most) return { outcome: "fault", message };
  const response = await fetch(`/api/${path}`, { method: "POST", body, signal });
  if (!response.ok) return { outcome: "fault", message: (await response.text()).slice(0, 400) };
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let answer = null;
  let open = "";
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    const pieces = read.value.split("\n");
    pieces[0] = open + pieces[0];
    open = pieces.pop();
    for (const line of pieces.map((piece) => JSON.parse(piece))) {
      if (line.outcome) answer = line;
      else onProgress(line);
    }
  }
  return answer ?? { outcome: "fault", message: UNREACHABLE };
}

function progressBar(title, control) {
  const began = performance.now();
  const words = element("span", {}, title);
  const meter = element("progress", { ariaLabel: title });
  const cancel = button("Cancel (Esc)", stop);
  const row = element("div", { className: "job" }, words, meter, cancel);
  const timers = [setTimeout(appear, QUIET_MS)];
  let job = null;

  function appear() {
    one("#working").append(row);
    say(`${title}. Press Escape to cancel.`);
  }

  function stop() {
    if (!job || cancel.ariaDisabled) return control.abort("cancelled");
    Object.assign(cancel, { ariaDisabled: "true", textContent: "Stopping" });
    fetch(`/api/jobs/${job}/stop`, { method: "POST" }).catch(() => {});
    timers.push(setTimeout(() => control.abort("cancelled"), PATIENCE_MS));
  }

  function show(line) {
    job = line.job;
    const stage = line.stage && line.stage !== title ? `: ${line.stage[0].toLowerCase()}${line.stage.slice(1)}` : "";
    words.textContent = `${title}${stage} (${Math.round((performance.now() - began) / 1000)} s)`;
    if (line.share === null) meter.removeAttribute("value");
    else meter.value = line.share;
  }

  function remove() {
    timers.forEach(clearTimeout);
    if (row.contains(document.activeElement)) one("#main").focus({ preventScroll: true });
    row.remove();
  }

  return { show, remove };
}

export function sentence({ where, message }) {
  return where ? `${where}: ${message}` : message;
}

// Whether the answer is a result. If not, the user is told why.
export function succeeded(answer) {
  if (answer.outcome === "fault") notify(answer.message);
  if (answer.outcome === "problems") {
    const kinds = answer.problems.filter(({ told }) => told !== null).slice(0, 3);
    notify(...kinds.map((each) => sentence({ ...each, message: each.told ?? each.message })));
  }
  if (answer.outcome === "cancelled") say("Cancelled.");
  return answer.outcome === "done";
}

export function save(answer) {
  if (!succeeded(answer)) return;
  const text = atob(answer.content);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  element("a", { href, download: answer.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
  say(`Downloaded ${answer.name}.`);
}

// Each entry is a file and its path within the upload.
export function upload(entries, query = {}, lane = "file") {
  const { bytes, files } = setup.limits;
  const size = entries.reduce((sum, [file, path]) => sum + file.size + 3 * path.length + 300, 0);
  const message = entries.length > files[0] ? files[1] : size > bytes[0] ? bytes[1] : "";
  if (message) return { outcome: "problems", problems: [{ message }], count: 1 };
  const form = new FormData();
  for (const [file, path] of entries) form.append("files", file, path);
  return ask(lane, "Reading the files", `upload?${new URLSearchParams(query)}`, form);
}

addEventListener("keydown", (event) => {
  if (event.key === "Escape" && !one("dialog[open]")) all("#working button").forEach((cancel) => cancel.click());
});
