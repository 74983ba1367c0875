# The 32 generators of the IEEE Reliability Test System (IEEE Trans. PAS-98, no. 6, 1979), with the figures
# that the gen-adequacy package holds. The weeks of U100 and U197 were recalled by a model, and not checked.
#
#   type    MTTF  MTTR  weeks of maintenance a year
#   U12     2940    60      2
#   U20      450    50      2
#   U50     1980    20      2
#   U76     1960    40      3
#   U100    1200    50      3
#   U155     960    40      4
#   U197     950    50      4
#   U350    1150   100      5
#   U400    1100   150      6
#
# The system's units fail at a constant rate, under which no overhaul pays. Here they wear out instead, by a
# Weibull distribution of shape 2, and a repair leaves them as old as they were. With one overhaul a year a unit runs
#   T = (8760 h - weeks x 168 h) x MTTF / (MTTF + MTTR)
# between overhauls, and scale = sqrt(T x MTTF) makes it fail once in MTTF running hours, as published.
format: 1
name: IEEE Reliability Test System
note: >-
  Capacities, MTTF, MTTR and maintenance weeks are those of the IEEE Reliability Test System (1979).
  The Weibull shape of 2, the short outage, the budget and all prices are assumptions, invented for this case.
  Importance is capacity in hundreds of MW.
currency: USD

assets: assets.csv
tasks: tasks.csv
repairs: repairs.csv
policies: policies.csv

plan:
  objective: downtime
  budget: 36500000

# Demand is the system's published weekly peak, 2850 MW at most. The date and the tolerance are assumptions.
# No unit has a last overhaul on record, so the first due dates are staggered.
schedule:
  start: 2027-01-04
  period: 1 week
  periods: 52
  objective: level_reserve
  tolerance: 30%
  reserve_margin: 10%
  demand: [
    2456.7, 2565, 2502.3, 2376.9, 2508, 2396.85, 2371.2, 2297.1, 2109, 2100.45, 2037.75,
    2071.95, 2006.4, 2137.5, 2054.85, 2280, 2148.9, 2385.45, 2479.5, 2508, 2439.6, 2311.35,
    2565, 2527.95, 2553.6, 2453.85, 2151.75, 2325.6, 2282.85, 2508, 2057.7, 2211.6, 2280,
    2077.65, 2069.1, 2009.25, 2223, 1980.75, 2063.4, 2063.4, 2117.55, 2120.4, 2280, 2510.85,
    2522.25, 2590.65, 2679, 2536.5, 2684.7, 2764.5, 2850, 2713.2,
  ]
