// The open PM review: the planner's files, their corrections and their rejections, all kept in the browser.

import { goingOn } from "./earlier.js";
import { ask, drop, upload } from "./requests.js";
import { openStore, outcome, reviews } from "./storage.js";

const UNCLAIMED_MS = 3600 * 1000; // another tab may be about to name a copy that it has just stored
const FILES_GONE = "The browser no longer holds this review's files. Drop them on the start page again.";
const BUSY = "maintopt is busy with other tabs. Try again.";

// Files are stored apart, or every click would write them again.
const copies = await openStore("maintopt-files");

export let plant = null;
let files = null; // [blob, name]
const answers = new Map(); // by route: the promise of its answer for the corrections as they stand

export async function openPlant(kept) {
  plant = await reviews.claim(kept);
  files = null;
  outdate();
}

// `opened` is the server's answer to `entries`. It may name files of the open review too.
export async function takeFiles(opened, entries, { afresh }) {
  const own = afresh ? [] : await ownFiles();
  const fresh = await Promise.all(entries.map(async ([file, name]) => [new Blob([await file.arrayBuffer()]), name]));
  const written = Object.entries(opened.written).map(([name, text]) => [new Blob([text]), name]);
  const byName = new Map([...own, ...fresh, ...written].map(([blob, name]) => [name, blob]));
  const { folder, names, corrections, guesses } = opened;
  const now = { folder, names, corrections, guesses, sound: corrections, copy: crypto.randomUUID(), edited: Date.now() };
  const title = opened.title;
  await openPlant(afresh ? { id: crypto.randomUUID(), title, rejected: {}, step: "files", ...now } : { ...plant, ...now });
  files = opened.held.map((name) => [byName.get(name), name]);
  if (!opened.problems) answers.set("guesses", Promise.resolve({ outcome: "done", guesses }));
  try {
    const { transaction } = copies("readwrite").put({ id: plant.copy, files, saved: Date.now() });
    await new Promise((resolve, reject) => Object.assign(transaction, { oncomplete: resolve, onabort: reject }));
    await sweep();
  } catch {
    reviews.cannotKeep(plant);
  }
}

async function ownFiles() {
  return (files ??= (copies && (await outcome(copies("readonly").get(plant.copy)))?.files) ?? []);
}

// Removes the copies of files that no review names, and `forgotten` at once.
export async function sweep(forgotten) {
  const named = new Set((await reviews.everyDraft()).map(({ copy }) => copy));
  for (const { id, saved } of copies ? await outcome(copies("readonly").getAll()) : []) {
    if (!named.has(id) && (id === forgotten || Date.now() - saved > UNCLAIMED_MS)) copies("readwrite").delete(id);
  }
}

export function remember(changes = {}) {
  reviews.keep(Object.assign(plant, changes));
}

// Keys are the user's own words, and one may be "__proto__".
export const withKey = (object, key, value) => ({ ...object, [key]: value });
export const at = (object, key) => (Object.hasOwn(object, key) ? object[key] : undefined);

export function correct(kind, key, value) {
  const changed = withKey(plant.corrections[kind], key, value);
  if (value === undefined) delete changed[key];
  remember({ corrections: { ...plant.corrections, [kind]: changed }, edited: Date.now() });
  outdate();
}

// Back to the last corrections that could be taken.
export function revert() {
  remember({ corrections: plant.sound });
  outdate();
}

export function rename(title) {
  remember({ title });
  outdate();
}

function outdate() {
  answers.clear();
  drop("guesses", "log", "review", "totals");
}

// The server keeps files only while it runs, and only the latest. If they are gone they are sent again.
export async function askPlant(lane, title, path, body = {}) {
  for (const again of [false, true]) {
    if (again) {
      if (!(await ownFiles()).length) return { outcome: "fault", message: FILES_GONE };
      const sent = await upload(files, { to: "folder" }, lane);
      if (sent.outcome !== "done") return sent;
      remember({ folder: sent.folder });
    }
    const { folder, names, corrections } = plant;
    const answer = await ask(lane, title, `review/${path}`, { plant: { title: plant.title, folder, names, corrections }, ...body });
    if (answer.outcome !== "gone") return answer;
  }
  return { outcome: "fault", message: BUSY };
}

const ROUTES = {
  guesses: ["guesses", "Reading your files"],
  log: ["log", "Summing up the log"],
  lines: ["review", "Reviewing the PMs"],
};

export function answerFor(route, afresh = false) {
  if (afresh || !answers.has(route)) {
    const promise = askPlant(...ROUTES[route], route, route === "lines" ? goingOn(plant.earlier) : {}).then((answer) => {
      if (answers.get(route) !== promise) return { outcome: "dropped" };
      if (answer.outcome !== "done") answers.delete(route);
      if (!answer.guesses) return answer;
      // With problems only the tables are known. The last questions stay, so that an answer can be mended.
      const { tables, missing } = answer.guesses;
      remember({ guesses: answer.problems ? { ...plant.guesses, tables, missing } : answer.guesses });
      if (!answer.problems) remember({ sound: plant.corrections });
      return answer.problems ? { ...answer, outcome: "problems" } : answer;
    });
    answers.set(route, promise);
  }
  return answers.get(route);
}

export const forget = (route) => answers.delete(route);

export const has = (role) => plant.guesses.tables.some((table) => table.role === role);
