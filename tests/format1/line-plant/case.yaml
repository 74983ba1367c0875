format: 1
name: Bottling
note: All figures are invented.
currency: EUR
assets:
  - {id: filler, type: machine}
  - {id: capper, type: machine}
  - {id: pump, downtime_cost: 50}
  - {id: fan, mean_life: 20000, shape: 3, downtime_cost: 50, last_task_date: 2026-10-01}
modes:
  - {name: seal, applies_to: machine, shape: 3, scale: 1 y, repair_duration: 8, repair_cost: 2000}
  - {name: motor, applies_to: pump, mean_life: 10000, repair_duration: 10, repair_cost: 1000, part: motor}
routines:
  - {name: clean, applies_to: machine, action: keep, duration: 1, cost: 50, current_interval: monthly, last_done: 2026-12-05}
  - {name: overhaul, applies_to: machine, action: renew, modes: [seal], replaces: [clean], duration: 4, cost: 600,
     current_interval: yearly, last_done: 2026-11-05}
  - {name: filter, applies_to: pump, action: keep, online: true, duration: 1, cost: 80, current_interval: 1000 h, last_done: 2026-12-02}
tasks: [{name: service, duration: 2, cost: 200}]
repairs: [{name: rebuild, duration: 10, cost: 3000}]
policies: [{name: by age, cycle: [service], interval: optimal, basis: calendar}]
parts: [{name: motor, price: 800, lead_time: 4 weeks, stock: 2}]
plan:
  objective: cost
  discount_rate: 8%
  frequencies: [1 month, 3 months, 6 months, 1 y]
  lines:
    - {name: bottling, assets: [filler, capper], shared_stops: true, stop_duration: 1 h, stop_cost: 300, downtime_cost: 200}
history:
  readings: readings.csv
schedule:
  start: 2027-01-04
  periods: 130
  working_days: Mon-Fri
  working_hours: 8
  stops: [{line: bottling, repeat: first Tuesday of each month}]
