# A generated town: 14 postcodes, a year of orders, and two vans that only just cope.
version: 1
days: [Mon, Tue, Wed, Thu, Fri]
depot: {lat: 42.258, lon: -71.785, opens: "08:00", closes: "16:00"}
fleet: {vehicles: 2, capacity: 400}
windows: {width: 3h, step: 1h, visits: 2, min_gap: 2}   # never on two days in a row
demand:
  orders: ../scenarios/orders.csv   # it has a size and a service time for each order
  weekly: 135                       # the volume to plan for; the history averages 116
customers:
  impatience: 0.5            # each day of waiting makes a window 0.6 times as likely
  order_days: {Sun: 1.5}     # the weekly shop
travel:
  speed: 30      # km an hour
  detour: 1.3    # road distance over the straight line
  spread: 0.25   # a leg's standard deviation over its mean, for promises and risk
  shared_spread: 0.1   # that of a factor which slows or speeds a whole day
costs: {unserved: 50}   # an unserved order is as bad as driving 50 km
report: {outlines: ../scenarios/zones.geojson}
