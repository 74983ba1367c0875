# This case reads your own files, and never changes them. Each guess stands beside its reason. Edit any of
# them: your edits are kept when you import next month's export into this folder.
#
# equipment.csv: equipment list. Each row has a tag of its own.
#
# pm-list.csv: PM list. It has tasks with frequencies.
#
# work-orders.csv: work-order export. It has dated work.

format: 1

assets:
  file: equipment.csv
  columns: {id: Tag, description: Description, type: Equipment class}
  defaults:
    downtime_cost: 500  # An hour

# Failure distributions, repair times and costs are estimated from the log whenever the case is planned. To
# give your own, add them here.
modes:
  - {name: Belt, applies_to: Fan}  # 13 failures
  - {name: other}  # Every other failure, of any asset

# A PM inspects or renews its modes, or is kept as it is. Online work needs no stop.
routines:
  file: pm-list.csv
  # Not read: Kept at.
  columns:
    name: Task
    applies_to: Tag
    current_interval: Frequency
    action: Task
    modes: Task
    why_kept: Task
    online: Shutdown required
    duration: Est. hours
    cost: Est. cost
  values:
    action:
      Replace belts: renew  # Its text says that it renews, and its component is one of the log's.
      Grease bearings: keep
      "*": keep  # A text that is new
    modes: {Replace belts: [Belt], "*": null}
    why_kept:
      Grease bearings: "It includes lubrication or cleaning, and no log shows what those prevent."
      "*": null
    online: {"Yes": false, "No": true, "*": false}

history:
  orders:
    file: work-orders.csv
    # Not read: Estimate.
    columns:
      asset: Tag
      order: WO No
      kind: Work type
      text: Description
      mode: Component
      start: Actual start
      duration: Downtime hours
      cost: Total cost
    values:
      mode:
        belt: Belt
        "*": other  # So that no failure is lost
  failures:
    - Breakdown  # Its name says so.
  preventive:
    - PM  # Its descriptions are those of the PM list.
  bad_rows: set_aside  # A row that cannot be read is named and left out

plan:
  objective: cost  # The least spend and cost of downtime together
schedule: {start: 2026-01-12, periods: 200, working_days: [Mon-Fri], working_hours: 8 h}
