format: 1
name: Pump station
note: >-
  Every figure is invented. The log was drawn at random: the cooling pumps from a Weibull distribution of shape 2.8
  and scale 12,000 h, and the dosing pumps at a constant rate of one failure in 9,000 h.
currency: EUR

# No asset has a failure distribution, so each takes the fit of its type.
assets:
  - {id: CW-1, type: cooling pump, downtime_cost: 200}
  - {id: CW-2, type: cooling pump, downtime_cost: 200}
  - {id: CW-3, type: cooling pump, downtime_cost: 200}
  - {id: CW-4, type: cooling pump, downtime_cost: 200}
  - {id: CW-5, type: cooling pump, downtime_cost: 20}
  - {id: CW-6, type: cooling pump, downtime_cost: 20}
  - {id: DP-1, type: dosing pump, downtime_cost: 50}
  - {id: DP-2, type: dosing pump, downtime_cost: 50}
  - {id: DP-3, type: dosing pump, downtime_cost: 50}
  - {id: DP-4, type: dosing pump, downtime_cost: 50}

history:
  orders:
    file: work-orders.csv
    columns: {asset: Equipment, order: Order, kind: Order type, text: Description, start: Stopped, end: Restarted, cost: Total cost}
    skip: {Status: [Cancelled]}
  failures: [CM]
  renewals: [CM, Overhaul]     # a repair rebuilds the pump too
  as_new: 2019-01-01
  since: 2019-01-01
  until: 2025-12-31

# Durations and costs are rounded from what `maintopt fit` finds in the log.
tasks:
  - {name: overhaul, applies_to: cooling pump, duration: 8 h, cost: 2700}
  - {name: overhaul, applies_to: dosing pump, duration: 2 h, cost: 700}    # assumed: the log has none

repairs:
  - {name: rebuild, applies_to: cooling pump, duration: 34 h, cost: 8800}
  - {name: exchange, applies_to: dosing pump, duration: 6 h, cost: 900}

policies:
  - {name: run to failure, cycle: []}
  - {name: overhaul by age, cycle: [overhaul], interval: optimal}

plan:
  objective: cost
