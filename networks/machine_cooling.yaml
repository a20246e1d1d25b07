# A closed loop cools a furnace, and passes the heat to tower water. A mixing valve holds the furnace's supply at 30 °C.
# Try: --set furnace.power=60kW   or   --set tower.temperature=28degC   or   --set heat.friction=false
pipenet: 1
title: Cooling loop with an exchanger and a mixing valve

fluid: {name: water, temperature: 30 degC}
# This section has temperatures followed. Friction and the pump's losses warm the water too.
heat: {}

nodes:
  vessel: {type: reservoir, elevation: 0 m, pressure: 1.5 barg, x: 0, y: -4}
  # It blends two links, by name: warm water that bypasses the exchanger, and cool water from it.
  blend: {type: mixing_valve, hot: bypass, cold: loop_side, temperature: 30 degC, kv: 40, x: 0, y: 0}
  discharge: {x: 0, y: 8}
  inlet: {x: 12, y: 8}
  outlet: {x: 12, y: 0}
  return: {x: 6, y: 0}
  # The second circuit. Each reservoir gives the temperature of what it supplies.
  tower: {type: reservoir, elevation: 0 m, pressure: 1.5 barg, temperature: 22 degC, x: 0, y: -8}
  basin: {type: reservoir, elevation: 0 m, pressure: 1 barg, temperature: 22 degC, x: 6, y: -8}

links:
  feed: {type: pipe, from: vessel, to: blend, length: 2 m, size: DN25, schedule: 40, material: steel}
  pump:
    type: pump
    from: blend
    to: discharge
    curve: [[0 m3/h, 32 m], [10 m3/h, 30.5 m], [20 m3/h, 26 m], [30 m3/h, 18 m]]
    efficiency: [[0 m3/h, 0 %], [10 m3/h, 52 %], [20 m3/h, 68 %], [30 m3/h, 60 %]]
  # A pipe loses no heat unless it gives `heat_loss` or `layers`.
  supply: {<<: &steel {type: pipe, length: 40 m, size: DN65, schedule: 40, material: steel}, from: discharge, to: inlet}
  furnace: {type: heater, from: inlet, to: outlet, power: 200 kW, rated_flow: 20 m3/h, rated_loss: 180 kPa}
  back: {<<: *steel, from: outlet, to: return}
  bypass: {type: valve, from: return, to: blend, kv: 35}

  # An exchanger is two links, one in each circuit. One of them names the other, and gives the UA.
  loop_side: {type: exchanger, from: return, to: blend, rated_flow: 20 m3/h, rated_loss: 35 kPa, partner: tower_side, ua: 30 kW/K}
  tower_side: {type: exchanger, from: tower, to: basin, rated_flow: 25 m3/h, rated_loss: 50 kPa}
