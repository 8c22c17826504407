version: 1
days: [Mon, Tue, Wed, Sat]
closed: [Wed]
depot:
  lat: 42.258
  lon: -71.785
  opens: '07:00'
  closes: {default: '19:00', Sat: '13:00'}
fleet:
  capacity: 400
  types:
    early: {vehicles: 1}
    late:
      vehicles: {default: 2, Sat: 0}
      capacity: 300
      opens: '11:00'
      closes: '18:00'
windows: {width: 180, step: 60, visits: auto+1, min_gap: 2}
demand:
  orders: orders.csv
  columns: {date: Created, zone: Post Code}
  date_order: dmy
  decimal: ','
  encoding: cp1252
  sheet: Orders
  radius: 60
  since: '2025-01-06'
  until: '2025-09-28'
  recent_weeks: 26
  service: {mean: 22, sd: 5}
  size: {mean: 20, sd: 0}
  weekly: 140
  preferences: {Sat: 3}
travel: {speed: 30, detour: 1.3, spread: 0.25, shared_spread: 0.1, law: gamma, matrix: minutes.csv,
  distance_matrix: km.csv}
costs: {unserved: 50, distance: 1, first_choice: 6}
zones:
  '09901':
    width: all-day
    visits: {min: 1, max: 2}
    days: [Mon, Sat]
    opens: '08:00'
    closes: '12:00'
    fixed:
    - {day: Mon, start: '09:00', end: '11:00'}
search: {method: race, replications: 2, scenarios: 50, effort: 1, final_scenarios: 200, final_rounds: 300,
  cache_mb: 32}
report: {outlines: zones.geojson, name_property: zone}
