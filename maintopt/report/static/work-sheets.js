"use strict";
const [week, crew, count] = ["week", "crew", "count"].map((id) => document.getElementById(id));

function show() {
  let shown = 0;
  for (const sheet of document.querySelectorAll("section")) {
    sheet.hidden = [week, crew].some((pick) => pick.value && pick.value !== sheet.dataset[pick.id]);
    shown += !sheet.hidden;
  }
  count.value = shown === 1 ? "1 sheet" : `${shown} sheets`;
}

week.onchange = crew.onchange = show;
document.getElementById("print").onclick = () => print();
show();
