# The amplifier of amplifier.yaml, with a linearizer before it.
# The linearizer gains more than 45 dB of SNR.
name: predistorter
mode: pre
iterations: 3
inputBound: 0.75
target: { gain: 50 }
parameters:
  kappa: 50 * (1 + 0.03 * cos(4 * pi * n / 500))
kernels:
  - { scale: kappa, values: [1, 0.03, 0.015] }
  - { scale: kappa, order: 3, separable: [-0.38, -0.07, -0.03] }
  - expression: kappa * (-0.27 * x[n] - 0.06 * x[n-1])^5
