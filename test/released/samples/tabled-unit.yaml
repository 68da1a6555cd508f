# The unit whose set is loaded into tabled.yaml.
mode: pre
signal: complex
inputBound: 0.5
iterations: 0
limit: 1
kernels:
  - expression: x[n] - 0.12 * x[n] * abs(x[n])^2
start:
  - envelopeTable: { end: 0.75, gains: [1.01, 1.02, 1.04 - 0.01j, 1.08 + 0.03j] }
