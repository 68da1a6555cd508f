# A sensor's front end that smears and compresses its signal ahead of the ADC. converter.c simulates it.
name: sensor
mode: post
iterations: 4
inputBound: 0.8
kernels:
  - expression: x[n] + 0.04 * x[n-1] + 0.02 * x[n]^2 - 0.06 * x[n]^3
