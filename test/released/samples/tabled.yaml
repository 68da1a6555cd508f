# Runtime coefficients with a table in start.
mode: pre
signal: complex
inputBound: 0.5
iterations: 0
limit: 1
coefficients: runtime
kernels:
  - expression: x[n] - 0.1 * x[n] * abs(x[n])^2
start:
  - envelopeTable: { end: 0.75, gains: [1, 1.006, 1.025 + 0.01j, 1.06 + 0.02j] }
