// Keeps drafts in the browser. A tab remembers which is its own, and holds a lock on it while it is open.

import { notify } from "./elements.js";

const UNEDITED_MS = 24 * 3600 * 1000; // an unedited draft is kept only for reloads
const HANDOVER_MS = 300; // for the page before a reload to let go of its lock

export const outcome = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

// Gives a way into the records of one database, or null if the browser refuses it.
export async function openStore(name) {
  try {
    const request = indexedDB.open(name, 1);
    request.onupgradeneeded = () => request.result.createObjectStore("drafts", { keyPath: "id" });
    const database = await outcome(request);
    return (mode) => database.transaction("drafts", mode).objectStore("drafts");
  } catch {
    return null;
  }
}

// One kind of draft. `remedy` says what to do where the browser keeps nothing.
export async function shelf(name, remedy) {
  const [store, OWN] = [await openStore(name), `${name}-draft`];
  let release = () => {};
  let writing = false;
  let waiting = null;
  let warned = false;

  // Makes the draft this tab's own. If another tab has it, this one gets a copy.
  async function claim(draft) {
    release();
    const granted = await new Promise((resolve) => {
      const hold = () => new Promise((done) => resolve((release = done)));
      navigator.locks.request(draft.id, { signal: AbortSignal.timeout(HANDOVER_MS) }, hold).catch(() => resolve(null));
    });
    if (!granted && draft.saved) return claim({ ...draft, id: crypto.randomUUID(), saved: 0 });
    if (store) sessionStorage.setItem(OWN, draft.id);
    keep(draft);
    return draft;
  }

  // One write at a time, so that fast typing in a large case does not pile them up.
  function keep(draft) {
    draft.saved = Date.now();
    waiting = draft;
    if (writing) return;
    try {
      const { transaction } = store("readwrite").put(draft);
      transaction.oncomplete = transaction.onabort = (event) => {
        writing = false;
        if (event.type === "abort") cannotKeep(draft);
        if (waiting) keep(waiting);
      };
      transaction.commit();
      [writing, waiting] = [true, null];
    } catch {
      cannotKeep(draft);
    }
  }

  function cannotKeep(draft) {
    if (warned || !draft.edited) return;
    warned = true;
    notify(`This browser will not keep your edits through a reload. ${remedy}`);
  }

  async function ownDraft() {
    const id = store && sessionStorage.getItem(OWN);
    return id ? outcome(store("readonly").get(id)) : null;
  }

  const everyDraft = async () => (store ? outcome(store("readonly").getAll()) : []);
  const forget = (id) => outcome(store("readwrite").delete(id));

  async function editedDrafts() {
    const drafts = await everyDraft();
    const open = new Set((await navigator.locks.query()).held.map((lock) => lock.name));
    for (const { id, edited, saved } of drafts) {
      if (!edited && !open.has(id) && Date.now() - saved > UNEDITED_MS) forget(id);
    }
    return drafts
      .filter(({ edited }) => edited)
      .map((draft) => ({ draft, isOpen: open.has(draft.id) }))
      .sort((a, b) => b.draft.edited - a.draft.edited);
  }

  // The last keystrokes may still be waiting for their turn.
  addEventListener("pagehide", () => {
    writing = false;
    if (waiting) keep(waiting);
  });

  return { claim, keep, cannotKeep, ownDraft, everyDraft, editedDrafts, forget };
}

export const cases = await shelf("maintopt", "Download the edited case before you leave.");
export const reviews = await shelf("maintopt-reviews", "Finish the review and download it before you leave.");
