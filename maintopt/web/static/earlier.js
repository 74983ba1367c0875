// The earlier schedule that the next one goes on from: a schedule.ics that was chosen, or the last one downloaded.

import { one } from "./elements.js";

// `box` holds the controls. `keep` takes the new { text, from, replan }, or null; `now` gives the one in use.
export function earlierControls(box, keep, now) {
  const input = one("input", box);
  one(".choose", box).onclick = () => input.click();
  one(".forget", box).onclick = () => (keep(null), one(".choose", box).focus());
  one(".replan", box).onclick = () => keep({ ...now(), replan: !now().replan });
  input.onchange = async () => {
    const [file] = input.files;
    if (file) keep({ text: await file.text(), from: file.name, unread: true });
    input.value = "";
  };
}

export function showEarlier(box, earlier) {
  one(".forget", box).hidden = one(".replan", box).hidden = !earlier;
  one(".replan", box).textContent = earlier?.replan ? "Hold the earlier plan" : "Plan anew";
  one(".state", box).textContent = earlier
    ? `Dates go on from ${earlier.from}. ${earlier.replan ? "The plan is made anew." : "Its plan is held."}`
    : "Give last month's schedule.ics to keep its plan, dates and calendar events.";
}

export const goingOn = (earlier) => ({ previous: earlier?.text, replan: earlier?.replan });

// Once a calendar is out, every later one must be able to update its events.
export function issued(answer) {
  if (answer.outcome !== "done" || answer.name !== "schedule.ics") return null;
  const text = new TextDecoder().decode(Uint8Array.from(atob(answer.content), (sign) => sign.charCodeAt(0)));
  return { text, from: `the calendar that you downloaded on ${new Date().toLocaleDateString("en-CA")}` };
}
