format: 1
name: Hot rolling mill
note: All figures are invented. They are plausible for a hot strip mill, and describe no real plant.
currency: EUR

assets: assets.csv
tasks: tasks.csv
repairs: repairs.csv

policies:
  - {name: by the manual,    cycle: [full service],    interval: 3 months}
  - {name: sliding schedule, cycle: [sliding service], interval: optimal, interval_step: 1 d, max_interval: 3 y}
  - {name: reduced scope,    cycle: [reduced service], interval: optimal, interval_step: 1 d, max_interval: 3 y}
  - {name: no maintenance,   cycle: []}

strategy_sets:
  - {name: by the manual, policies: [by the manual]}
  - {name: sliding schedule only, policies: [sliding schedule]}
  - {name: no block replacement, repairs: [replace element, replace sub-block]}

plan:
  objective: downtime
  budget: 220000
  min_availability: 97%

schedule:
  start: 2027-01-04
  working_days: Mon-Fri
  working_hours: 12 h
  crew_limit: 6
  tolerance: 20%
  exclusions:
    - {name: one main drive a day, assets: [main drive], max_out: 1}
    - {name: one coiler stays, assets: [coiler], max_out: 1}
    - {name: one descaling pump stays, assets: [descaling pump 1, descaling pump 2], max_out: 1}
