# Invented figures: pumps with a PM list, and drives on policies.
format: 1
currency: EUR
assets:
  - {id: P1, type: Pump, downtime_cost: 300}
  - {id: P2, type: Pump, downtime_cost: 300}
  - {id: P3, type: Pump, downtime_cost: 20, hours_per_year: 4000}
  - {id: D1, type: Drive, shape: 2.5, scale: 9000, downtime_cost: 200, current_policy: manual, current_repair: replace}
  - {id: D2, type: Drive, shape: 2, scale: 20000, downtime_cost: 50, current_policy: manual, current_repair: replace}
tasks: [{name: service, duration: 4, cost: 500}]
repairs: [{name: replace, duration: 30, cost: 4000}]
policies: [{name: manual, cycle: [service], interval: 8760}, {name: by age, cycle: [service]}]
modes:
  - {name: bearing, applies_to: Pump, shape: 2.5, scale: 20000, pf_interval: 2 months, repair_duration: 30, repair_cost: 6000, planned_duration: 6, planned_cost: 1500}
  - {name: seal, applies_to: Pump, shape: 3, mean_life: 30000, repair_duration: 12, repair_cost: 2200}
  - {name: relief valve, applies_to: Pump, mean_life: 300000, protective: true, max_unavailability: 1%, repair_duration: 4, repair_cost: 500}
  - {name: controls, applies_to: Pump, mean_life: 30000, repair_duration: 5, repair_cost: 700}
routines:
  - {name: vibration round, applies_to: Pump, action: inspect, modes: [bearing], effectiveness: 0.85, online: true, duration: 0.5, cost: 60}
  - {name: change seal, applies_to: Pump, action: renew, modes: [seal], duration: 3, cost: 650, current_interval: 6M}
  - {name: swap card, applies_to: Pump, action: renew, modes: [controls], duration: 1, cost: 300, current_interval: 2Y}
  - {name: valve test, applies_to: Pump, action: inspect, modes: [relief valve], duration: 1, cost: 120, current_interval: Annual}
  - {name: grease, applies_to: Pump, action: keep, online: true, duration: 0.25, cost: 15, current_interval: Monthly}
plan: {objective: cost}
