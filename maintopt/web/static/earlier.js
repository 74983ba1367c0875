// The earlier schedule that the next one goes on from: a schedule.ics that was chosen, or the last one downloaded.

import { one } from "./elements.js";

// `box` holds the controls. `keep` takes the new { text, from }, or null.
export function earlierControls(box, keep) {
  const input = one("input", box);
  one(".choose", box).onclick = () => input.click();
  one(".forget", box).onclick = () => (keep(null), one(".choose", box).focus());
  input.onchange = async () => {
    const [file] = input.files;
    if (file) keep({ text: await file.text(), from: file.name });
    input.value = "";
  };
}

export function showEarlier(box, earlier) {
  one(".forget", box).hidden = !earlier;
  one(".state", box).textContent = earlier
    ? `Dates go on from ${earlier.from}.`
    : "Give last month's schedule.ics to keep its dates and calendar events.";
}

// Once a calendar is out, every later one must be able to update its events.
export function issued(answer) {
  if (answer.outcome !== "done" || answer.name !== "schedule.ics") return null;
  const text = new TextDecoder().decode(Uint8Array.from(atob(answer.content), (sign) => sign.charCodeAt(0)));
  return { text, from: `the calendar that you downloaded on ${new Date().toLocaleDateString("en-CA")}` };
}
