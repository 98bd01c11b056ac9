# yaml-language-server: $schema=../schema/scenario.schema.json
version: 1
name: town
description: A loop through a town of seven small cells; half of the shadowing is the same on every drive
cells:
  - { id: market, positionM: [0, 0] }
  - { id: station, positionM: [520, 60] }
  - { id: school, positionM: [270, 470] }
  - { id: park, positionM: [-260, 430] }
  - { id: harbour, positionM: [-500, -40] }
  - { id: mill, positionM: [-230, -460] }
  - { id: bridge, positionM: [280, -420] }
route:
  waypointsM: [[-400, -250], [100, -280], [420, -180], [400, 280], [0, 240], [-380, 220], [-400, -250]]
  speedMps: 8
sampleIntervalS: 1
channel: { preset: uma-nlos, frequencyGhz: 1.8, transmitDbm: 15, noiseDb: 1.5, groundShare: 0.5 }
outageThresholdDbm: -100
delaySamples: 1
