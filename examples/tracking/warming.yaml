# The amplifier of dpd.yaml as it warms up: it loses gain, and compresses more. radio.c simulates the same.
signal: complex
mode: pre
inputBound: 0.7
parameters:
  heat: 1 - exp(-n / 20000)
kernels:
  - scale: 10
    orders: odd
    memoryPolynomial:
      - [1 - 0.03 * heat, -0.1 + 0.05j + (-0.04 + 0.2j) * heat, 0.01 - 0.01j]
      - [0.04 - 0.02j, -0.01 + 0.01j, 0]
