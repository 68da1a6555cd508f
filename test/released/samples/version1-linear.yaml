# A kept linear response.
version: 1
mode: pre
inputBound: 0.5
target: linear
iterations: 3
kernels:
  - expression: x[n] + 0.03 * x[n]^2 - 0.05 * x[n]^3
    before: { b: [0.7], a: [1, -0.3] }
    after: { b: [0.25, 0.6, 0.15] }
