# Generated demand, with no order file: nine square zones, named 1 to 9 row by row from the origin.
version: 1
days: [Mon, Tue, Wed]
depot: {x: 2, y: 5, opens: "08:00", closes: "16:00"}
fleet: {vehicles: 2, capacity: 500}
windows: {width: 2h, step: 1h, visits: auto}
demand:
  grid: {rows: 3, columns: 3, cell: 4}
  customers: 80   # a week, on average
  service: {mean: 18, sd: 5}
  size: {mean: 20, sd: 5}
travel: {speed: 30}   # units of x and y an hour
