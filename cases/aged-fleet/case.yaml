format: 1
name: Pumping stations
note: All figures are invented. Most pumps and switchboards were fitted in two campaigns, so they fall due together.
currency: EUR

assets: assets.csv

tasks:
  - {name: replace pump set,    applies_to: pump set,    duration: 16 h, cost: 24000, crew: 3}
  - {name: replace switchboard, applies_to: switchboard, duration: 40 h, cost: 55000, crew: 4}
  - {name: replace drive,       applies_to: drive,       duration: 6 h,  cost: 7000,  crew: 2}

repairs:
  - {name: new pump set,    applies_to: pump set,    duration: 240 h, cost: 52000,  crew: 1, part: pump set}
  - {name: new switchboard, applies_to: switchboard, duration: 600 h, cost: 110000, crew: 1, part: switchboard}
  - {name: new drive,       applies_to: drive,       duration: 96 h,  cost: 12000,  crew: 1, part: drive}

parts:
  - {name: pump set,    price: 20000, lead_time: 20 weeks, stock: 2}
  - {name: switchboard, price: 45000, lead_time: 8 weeks}
  - {name: drive,       price: 5500,  lead_time: 12 weeks}

policies:
  - {name: run to failure, cycle: []}
  - {name: replace by age, applies_to: pump set,    cycle: [replace pump set]}
  - {name: replace by age, applies_to: switchboard, cycle: [replace switchboard]}
  - {name: replace by age, applies_to: drive,       cycle: [replace drive]}

plan:
  objective: cost
  discount_rate: 4%
  budget: 150000
