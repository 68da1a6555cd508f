# A four-way interleaved ADC, the linear case of Soudan and Vogel. Its converters take turns, each with its own errors:
#
#   y[n] = gain·s(n + skew) + offset
#
# Between its samples x, the analog signal is s(n + skew) = Σ x[n-k]·sinc(k + skew), where
# sinc(k + skew) = (-1)^k·sin(π·skew) / (π·(k + skew)). So no skew may be exactly 0.
# The window exp(beta·(sqrt(1 - (t/16)²) - 1)) cuts the sum to 31 taps, which holds up to 0.35 of the sample rate.
name: adc
mode: post
iterations: 3
inputBound: 1
parameters:
  gain: { cycle: [1.02, 0.99, 0.98, 1.01] }
  skew: { cycle: [0.01, -0.02, 0.02, -0.01] } # in samples
  offset: { cycle: [0.01, -0.004, 0.002, -0.008] }
  beta: 13
kernels:
  - expression: offset
  - scale: gain * sin(pi * skew) / pi * exp(-beta)
    terms:
      - { x: [-15], coefficient: -exp(beta * sqrt(1 - ((skew - 15) / 16)^2)) / (skew - 15) }
      - { x: [-14], coefficient: exp(beta * sqrt(1 - ((skew - 14) / 16)^2)) / (skew - 14) }
      - { x: [-13], coefficient: -exp(beta * sqrt(1 - ((skew - 13) / 16)^2)) / (skew - 13) }
      - { x: [-12], coefficient: exp(beta * sqrt(1 - ((skew - 12) / 16)^2)) / (skew - 12) }
      - { x: [-11], coefficient: -exp(beta * sqrt(1 - ((skew - 11) / 16)^2)) / (skew - 11) }
      - { x: [-10], coefficient: exp(beta * sqrt(1 - ((skew - 10) / 16)^2)) / (skew - 10) }
      - { x: [-9], coefficient: -exp(beta * sqrt(1 - ((skew - 9) / 16)^2)) / (skew - 9) }
      - { x: [-8], coefficient: exp(beta * sqrt(1 - ((skew - 8) / 16)^2)) / (skew - 8) }
      - { x: [-7], coefficient: -exp(beta * sqrt(1 - ((skew - 7) / 16)^2)) / (skew - 7) }
      - { x: [-6], coefficient: exp(beta * sqrt(1 - ((skew - 6) / 16)^2)) / (skew - 6) }
      - { x: [-5], coefficient: -exp(beta * sqrt(1 - ((skew - 5) / 16)^2)) / (skew - 5) }
      - { x: [-4], coefficient: exp(beta * sqrt(1 - ((skew - 4) / 16)^2)) / (skew - 4) }
      - { x: [-3], coefficient: -exp(beta * sqrt(1 - ((skew - 3) / 16)^2)) / (skew - 3) }
      - { x: [-2], coefficient: exp(beta * sqrt(1 - ((skew - 2) / 16)^2)) / (skew - 2) }
      - { x: [-1], coefficient: -exp(beta * sqrt(1 - ((skew - 1) / 16)^2)) / (skew - 1) }
      - { x: [0], coefficient: exp(beta * sqrt(1 - (skew / 16)^2)) / skew }
      - { x: [1], coefficient: -exp(beta * sqrt(1 - ((skew + 1) / 16)^2)) / (skew + 1) }
      - { x: [2], coefficient: exp(beta * sqrt(1 - ((skew + 2) / 16)^2)) / (skew + 2) }
      - { x: [3], coefficient: -exp(beta * sqrt(1 - ((skew + 3) / 16)^2)) / (skew + 3) }
      - { x: [4], coefficient: exp(beta * sqrt(1 - ((skew + 4) / 16)^2)) / (skew + 4) }
      - { x: [5], coefficient: -exp(beta * sqrt(1 - ((skew + 5) / 16)^2)) / (skew + 5) }
      - { x: [6], coefficient: exp(beta * sqrt(1 - ((skew + 6) / 16)^2)) / (skew + 6) }
      - { x: [7], coefficient: -exp(beta * sqrt(1 - ((skew + 7) / 16)^2)) / (skew + 7) }
      - { x: [8], coefficient: exp(beta * sqrt(1 - ((skew + 8) / 16)^2)) / (skew + 8) }
      - { x: [9], coefficient: -exp(beta * sqrt(1 - ((skew + 9) / 16)^2)) / (skew + 9) }
      - { x: [10], coefficient: exp(beta * sqrt(1 - ((skew + 10) / 16)^2)) / (skew + 10) }
      - { x: [11], coefficient: -exp(beta * sqrt(1 - ((skew + 11) / 16)^2)) / (skew + 11) }
      - { x: [12], coefficient: exp(beta * sqrt(1 - ((skew + 12) / 16)^2)) / (skew + 12) }
      - { x: [13], coefficient: -exp(beta * sqrt(1 - ((skew + 13) / 16)^2)) / (skew + 13) }
      - { x: [14], coefficient: exp(beta * sqrt(1 - ((skew + 14) / 16)^2)) / (skew + 14) }
      - { x: [15], coefficient: -exp(beta * sqrt(1 - ((skew + 15) / 16)^2)) / (skew + 15) }
