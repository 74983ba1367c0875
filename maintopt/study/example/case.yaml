# An example to edit. All its figures are invented.
# Put your own assets in assets.csv, then run:  maintopt plan FOLDER --out results
format: 1
name: Example plant
note: All figures are invented.
currency: EUR

# shape:        the Weibull shape. 1 is failure at random; 2 to 4 is wear-out.
# mean_life:    mean running time from new to failure.
# hidden_share: the share of failures that nobody notices until a task finds them.
assets: assets.csv

# Planned work. renewal is the chance that it leaves the asset as new; detection, that it finds a hidden failure.
# applies_to names an asset or a type; a row without it is for all the others.
tasks:
  - {name: inspection, duration: 1 h, cost: 120, renewal: 0, detection: 85%}
  - {name: service, duration: 6 h, cost: 1400, renewal: 90%, detection: 98%}
  - {name: service, applies_to: compressor, duration: 8 h, cost: 2200, renewal: 90%, detection: 98%}

# Options for mending a failure.
repairs:
  - {name: repair on site, duration: 36 h, cost: 1800, renewal: 30%}
  - {name: exchange unit, duration: 10 h, cost: 7000, renewal: 100%}

# A cycle of tasks, and the running time from one task to the next.
policies:
  - {name: quarterly service, cycle: [service], interval: 3 months}
  - {name: service at best interval, cycle: [service], interval: optimal, interval_step: 1 week}
  - {name: inspect and service, cycle: [inspection, inspection, service], interval: optimal, interval_step: 1 week}
  - {name: run to failure, cycle: []}

plan:
  objective: downtime # or cost, or restoration_time
  budget: 30000 # a year, for tasks and repairs
  min_availability: 98%

# Dates for the plan's tasks, for a year from today. Add `start: 2027-01-04` for another first day.
schedule:
  working_days: Mon-Fri
  working_hours: 8 h
  crew_limit: 1
