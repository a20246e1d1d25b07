# Chlorine in a small town. It decays in the water and at the walls, so least is left where the water is oldest.
# Try: --set "tower.dose=0.4 mg/L"   or   --quality age   or   --trace tower
pipenet: 1
title: Chlorine in a town with a water tower

simulation: {duration: 5 d, report_step: 15 min}
quality: {kind: chemical, name: chlorine, initial: 0.5 mg/L, bulk_rate: -0.5 1/d, wall_rate: -0.05 m/d}

patterns:
  day: {step: 3 h, values: [0.3, 0.4, 1.5, 1.2, 1.1, 1.2, 1.6, 0.7]}

nodes:
  works: {type: reservoir, head: 10 m, quality: 1 mg/L, x: -500, y: 0}
  station: {elevation: 8 m, x: 500, y: 0}
  market: {elevation: 14 m, demand: 5 L/s, pattern: day, x: 1500, y: 0}
  school: {elevation: 18 m, demand: 3 L/s, pattern: day, x: 2200, y: 500}
  mill: {elevation: 12 m, demand: 3 L/s, pattern: day, x: 2200, y: -500}
  church: {elevation: 22 m, demand: 2 L/s, pattern: day, x: 2900, y: 0}
  farm: {elevation: 20 m, demand: 0.4 L/s, pattern: day, x: 3900, y: -700}
  # The tower floats on the network: it fills while the pump runs, and gives its older water back afterwards.
  tower: {type: tank, elevation: 50 m, diameter: 10 m, level: 3 m, height: 6 m, x: 3300, y: 400}

links:
  pump: {type: pump, from: works, to: station, curve: [[0 L/s, 66 m], [25 L/s, 52 m], [40 L/s, 30 m]]}
  trunk: {<<: &iron {type: pipe, roughness: 0.1 mm}, from: station, to: market, length: 1200 m, diameter: 200 mm}
  north: {<<: *iron, from: market, to: school, length: 900 m, diameter: 150 mm}
  south: {<<: *iron, from: market, to: mill, length: 900 m, diameter: 150 mm}
  hill: {<<: *iron, from: school, to: church, length: 900 m, diameter: 150 mm}
  lane: {<<: *iron, from: mill, to: church, length: 900 m, diameter: 100 mm}
  riser: {<<: *iron, from: church, to: tower, length: 550 m, diameter: 200 mm}
  spur: {<<: *iron, from: church, to: farm, length: 1200 m, diameter: 100 mm}

controls:
  - {when: tower.level > 5.5 m, set: {pump.status: closed}}
  - {when: tower.level < 2.5 m, set: {pump.status: open}}
