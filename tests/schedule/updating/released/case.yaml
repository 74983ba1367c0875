# schedule.ics is what version 1.0.0 wrote for this case.
format: 1
name: Invented plant
assets:
- {id: B1, type: boiler, last_task_date: '2026-12-10', last_task_place: 2, shape: 2, scale: 20000}
- {id: B2, type: boiler, hours_per_year: 6100, shape: 2, scale: 20000}
- {id: B3, type: heater, last_overhaul: '2026-11-30', shape: 2, scale: 20000}
- {id: B4, type: heater, shape: 2, scale: 20000, last_overhaul: '2025-01-10'}
- {id: B5, type: heater, shape: 2, scale: 20000}
tasks:
- {name: inspection, duration: 2, cost: 50, renewal: 0}
- {name: repair, duration: 6, cost: 400, renewal: 0.5}
- {name: overhaul, duration: 20, cost: 3000}
repairs:
- {name: rebuild, duration: 30, cost: 6000}
policies:
- name: cycle
  applies_to: boiler
  cycle: [inspection, inspection, repair, inspection, overhaul]
  interval: 1000 h
- name: cycle
  applies_to: heater
  cycle: [inspection, inspection, repair, inspection, overhaul]
  interval: 700 h
schedule: {start: '2027-01-04', working_days: Mon-Fri, working_hours: 8, crew_limit: 2, periods: 150}
