format: 1
units: [week, month]
pms:
  columns: {Object: asset, Text: task, Every: every, Unit: unit, Shelf: Kept at}
  values: {Unit: {week: W, month: M}}
  defaults: {Site: "0010"}
  required: [Object, Shelf]
jobs:
  columns: {Order: job, Object: asset, Day: start}
