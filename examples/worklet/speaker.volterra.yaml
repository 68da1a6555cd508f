# A loudspeaker with an uneven suspension (the square) that stiffens as the cone moves out (the cube).
mode: pre
iterations: 5
inputBound: 0.6
kernels:
  - expression: x[n]
  - expression: 0.12 * (0.7 * x[n] + 0.3 * x[n-1])^2
  - expression: -0.15 * (0.7 * x[n] + 0.3 * x[n-1])^3
