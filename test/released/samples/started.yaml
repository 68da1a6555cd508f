# Runtime coefficients with start.
mode: post
inputBound: 0.5
iterations: 1
limit: 1
coefficients: runtime
kernels:
  - expression: x[n] + 0.05 * x[n-1] - 0.1 * x[n]^3
start:
  - expression: x[n] - 0.05 * x[n-1] + 0.1 * x[n]^3
