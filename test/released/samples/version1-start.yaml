# start, filters around an entry, a table and testRange.
version: 1
mode: post
inputBound: 0.5
testRange: [-0.2, 0.4]
iterations: 2
kernels:
  - envelopeTable: { end: 1, gains: [1, 0.99, 0.96, 0.92] }
  - expression: 0.002 + 0.05 * x[n]^2
    before: { b: [0.6, 0.3] }
    after: [{ b: [0.5], a: [1, -0.5] }, { b: [1, 0.2] }]
start:
  - expression: x[n] - 0.02 * x[n]^2 + 0.001 * x[n+1]
