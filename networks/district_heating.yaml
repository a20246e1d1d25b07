# A plant heats three buildings through buried pipes. Each throttles to take its load, so at night the flow is slow and arrives cooler.
# Try: --duration 0   or   --set boiler.outlet_temperature=65degC   or   --set heat.ambient=-5degC
pipenet: 1
title: District heating over a winter day

fluid: {name: water, temperature: 60 degC}
# The ambient is that of the ground's surface. With `start: steady` the day begins with warm pipes.
heat: {ambient: 5 degC, start: steady}
simulation: {duration: 24 h, report_step: 15 min}

patterns:
  homes: {step: 3 h, values: [0.4, 0.5, 1, 0.8, 0.6, 0.8, 0.9, 0.6]}
  lessons: {step: 3 h, values: [0.15, 0.15, 1, 0.9, 0.7, 0.4, 0.15, 0.15]}

nodes:
  # The vessel holds the return's pressure. Each place has a node on the supply, and one on the return.
  vessel: {type: reservoir, elevation: 0 m, pressure: 2.5 barg, x: -150, y: -150}
  plant_return: {x: 0, y: -150}
  pumped: {x: 0, y: 0}
  plant: {x: 0, y: 150}
  square: {x: 400, y: 150}
  square_return: {x: 400, y: -150}
  hill: {elevation: 8 m, x: 700, y: 150}
  hill_return: {elevation: 8 m, x: 700, y: -150}
  lane: {elevation: 5 m, x: 950, y: 150}
  lane_return: {elevation: 5 m, x: 950, y: -150}

# A buried pipe. Its layers go from the bore outwards: the steel, the foam and the casing.
x-buried: &buried
  type: pipe
  schedule: 10
  material: steel
  layers:
    - {thickness: 3 mm, material: steel}
    - {thickness: 35 mm, material: polyurethane_foam}
    - {thickness: 3 mm, material: hdpe}
  depth: 0.8 m
  soil_conductivity: 1.5 W/m/K

links:
  feed: {type: pipe, from: vessel, to: plant_return, length: 2 m, size: DN25, schedule: 40, material: steel}
  pump:
    type: pump
    from: plant_return
    to: pumped
    curve: [[0 m3/h, 32 m], [8 m3/h, 30.5 m], [16 m3/h, 26 m], [24 m3/h, 18 m]]
    efficiency: [[0 m3/h, 0 %], [8 m3/h, 50 %], [16 m3/h, 66 %], [24 m3/h, 56 %]]
  boiler: {type: heater, from: pumped, to: plant, outlet_temperature: 80 degC, rated_flow: 15 m3/h, rated_loss: 20 kPa}

  main: {<<: *buried, from: plant, to: square, length: 400 m, size: DN80}
  street: {<<: *buried, from: square, to: hill, length: 300 m, size: DN50}
  spur: {<<: *buried, from: hill, to: lane, length: 250 m, size: DN32}
  spur_back: {<<: *buried, from: lane_return, to: hill_return, length: 250 m, size: DN32}
  street_back: {<<: *buried, from: hill_return, to: square_return, length: 300 m, size: DN50}
  main_back: {<<: *buried, from: square_return, to: plant_return, length: 400 m, size: DN80}

  # The rated point is a substation's loss with its valve wide open.
  flats:
    <<: &building {type: heat_consumer, return_temperature: 45 degC, pattern: homes, rated_loss: 50 kPa}
    from: square
    to: square_return
    load: 300 kW
    rated_flow: 8 m3/h
  school: {<<: *building, from: hill, to: hill_return, load: 180 kW, rated_flow: 5 m3/h, pattern: lessons}
  cottages: {<<: *building, from: lane, to: lane_return, load: 40 kW, rated_flow: 1.2 m3/h}
