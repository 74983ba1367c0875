format: 1
name: Hot rolling mill
note: All figures are invented. They are plausible for a hot strip mill, and describe no real plant.
currency: EUR

assets: assets.csv
tasks: tasks.csv
repairs: repairs.csv

policies:
  - {name: by the manual,    cycle: [full service],    interval: 3 months, basis: calendar}
  - {name: sliding schedule, cycle: [sliding service], interval: optimal,  basis: calendar, min_interval: 1 month, max_interval: 12 months}
  - {name: reduced scope,    cycle: [reduced service], interval: optimal,  basis: calendar, min_interval: 1 month, max_interval: 12 months}
  - {name: no maintenance,   cycle: []}

strategy_sets:
  - {name: by the manual, policies: [by the manual]}
  - {name: sliding schedule only, policies: [sliding schedule]}
  - {name: no block replacement, repairs: [replace element, replace sub-block]}

plan:
  objective: downtime
  budget: 220000
  frequencies: [1 month, 2 months, 3 months, 6 months, 12 months]
  lines:
    - name: strip line
      assets: [furnace roller table, entry roller table, edger, roughing stand 1, roughing stand 2, delay roller table,
        crop shears, finishing stand 1, finishing stand 2, finishing stand 3, finishing stand 4, run-out roller table,
        dividing shears, side trimmer, coiler 1, coiler 2, hydraulic station]
      shared_stops: true
      stop_duration: 2 h   # to run the mill empty, isolate it and start it again
      stop_cost: 1000
      downtime_cost: 6000
      importance: 5

schedule:
  start: 2027-01-01
  holidays: [2027-01-01]
  working_days: Mon-Fri
  working_hours: 12 h
  crew_limit: 36   # with the contractors of a down day
  tolerance: 20%
  stops:
    - {line: strip line, repeat: first Tuesday of each month}
  exclusions:
    - {name: one descaling pump stays, assets: [descaling pump 1, descaling pump 2], max_out: 1}
