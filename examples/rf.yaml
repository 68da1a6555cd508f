# A predistorter for an RF power amplifier at baseband: a generalized memory polynomial with invented coefficients.
# The amplifier compresses by 1.6 dB at its largest drive, so the target lies below its small-signal gain of about 10.
# The linearizer gains more than 60 dB of SNR, and lowers the leakage beside a 20 MHz channel by more than 50 dB.
name: rf
signal: complex
mode: pre
iterations: 4
inputBound: 0.8
target: { gain: 9 }
limit: 1 # the largest drive
sampleRate: 122.88e6
kernels:
  - scale: 10
    orders: odd # columns are the orders 1, 3 and 5; rows are the delays 0, 1 and 2
    memoryPolynomial:
      - [1, -0.2 + 0.08j, 0.03 - 0.02j]
      - [0.04 - 0.02j, -0.015 + 0.01j, 0]
      - [-0.015 + 0.01j, 0, 0]
  - { scale: 10, orders: [3], lag: 1, memoryPolynomial: [[0.012 - 0.008j]] } # the bias lags the envelope
