# The unit whose set is loaded into started.yaml.
mode: post
inputBound: 0.5
iterations: 1
limit: 1
kernels:
  - expression: x[n] + 0.03 * x[n-1] - 0.12 * x[n]^3
start:
  - expression: x[n] - 0.03 * x[n-1] + 0.12 * x[n]^3
