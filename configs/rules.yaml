# The generated town again, with a firm's rules and a forecast.
# docs/reference/config.md explains each key.
version: 1
days: [Mon, Tue, Wed, Thu, Fri, Sat]
closed: [Wed]
depot:
  lat: 42.258
  lon: -71.785
  opens: "07:00"
  closes: {default: "19:00", Sat: "13:00"}
fleet:
  types:
    early: {vehicles: 1, capacity: 400, closes: {default: "15:00", Sat: "13:00"}}
    late: {vehicles: {default: 2, Sat: 0}, capacity: 300, opens: "11:00"}
windows:
  width: 3h
  step: 1h
  visits: {min: 1, max: 3}   # the search decides
  min_gap: 2                 # never on neighbouring days
demand:
  orders: ../scenarios/orders.csv
  recent_weeks: 26
  weekly: 140                     # the volume that is expected
  preferences: {Fri: 2, Sat: 3}   # other days have a weight of 1
travel: {speed: 30, detour: 1.3}
costs: {unserved: 50, first_choice: 6}
zones:
  "09901": {closes: "12:00", width: 2h}   # the centre is closed to vans after noon
  "09902": {visits: 3, fixed: [{day: Mon, start: "09:00"}]}
  "10024": {visits: 1, days: [Tue, Thu], width: all-day}
report: {outlines: ../scenarios/zones.geojson}
