# The time-varying amplifier of Hotz and Vogel, with a linearizer after it.
# The linearizer gains more than 45 dB of SNR.
# amplifier-input.csv is their signal: s[n] = 0.75·sin(2πn/500)·sin(38πn/500).
name: amplifier
mode: post
iterations: 3
inputBound: 0.75
target: { gain: 50 }
parameters:
  kappa: 50 * (1 + 0.03 * cos(4 * pi * n / 500))
kernels:
  - { scale: kappa, values: [1, 0.03, 0.015] }
  - { scale: kappa, order: 3, separable: [-0.38, -0.07, -0.03] }
  - expression: kappa * (-0.27 * x[n] - 0.06 * x[n-1])^5
