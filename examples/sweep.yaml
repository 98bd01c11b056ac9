# How do A3 and the trellis fare as the terminal speeds up and the shadowing deepens?
#   hysteron sweep examples/sweep.yaml --out sweep.csv --report sweep.html
version: 1
name: Speed and shadowing
inputs:
  - two-cell
policies:
  - fixed:marginDb=2
  - trellis:predictor=gels
  - policy: a3
    parameters:
      hysteresisDb: [1, 3]
      tttMs: [0, 640]
parameters:
  route.speedMps: [10, 20, 40]
  channel.shadowingDb: { from: 4, to: 8, step: 4 }
  delaySamples: 1
  runs: 500
