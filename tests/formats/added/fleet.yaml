version: 1
days: [Mon, Tue, Wed]
depots:
  north: {x: 10, y: 18, opens: '07:00', closes: '17:00'}
  south: {x: 10, y: 2, opens: '08:00', closes: '17:00'}
fleet:
  break: {length: 30, earliest: '11:30', latest: '13:30'}
  max_duration: 9h
  types:
    van:
      vehicles: 2
      depot: north
      capacity: {kg: 120, m3: 5}
      reload: 15
      cost: {fixed: 10, hour: 3}
    cold:
      vehicles: 1
      depot: south
      capacity: {kg: 400, m3: 20}
      skills: [fridge]
      cost: {fixed: 30}
windows: {width: 4h, step: 2h, visits: 2}
demand: {service: 12, parking: 3}
travel:
  speed: 30
  detour: 1
  spread: 0.25
  by_hour: {'07:30': 1.6, '09:30': 1, '15:00': 1.4}
costs: {unserved: 200}
customers: {impatience: 0.5}
booking: {caps: both}
