# Invented figures.
format: 1
currency: EUR
assets:
  - {id: pump 1, type: pump, downtime_cost: 40}
  - {id: pump 2, type: pump, downtime_cost: 40, hours_per_year: 4000}
  - {id: fan, shape: 3, mean_life: 40 y, downtime_cost: 2}
modes:
  - {name: seal leak, applies_to: pump, shape: 2.5, mean_life: 2 y, repair_duration: 10 h, repair_cost: 2400, part: seal}
  - {name: cracked shaft, applies_to: pump, mean_life: 25 y, repair_duration: 30 h, repair_cost: 9000, part: shaft}
routines:
  - {name: new seal, applies_to: pump, action: renew, modes: [seal leak], duration: 4 h, cost: 1500}
repairs:
  - {name: new motor, applies_to: fan, duration: 12 h, cost: 16000, part: motor}
policies:
  - {name: run to failure, applies_to: fan}
parts:
  - {name: seal, price: 900, lead_time: 8 weeks}
  - {name: shaft, price: 7500, lead_time: 6 months}
  - {name: motor, price: 14000, lead_time: 16 weeks}
plan: {objective: cost}
