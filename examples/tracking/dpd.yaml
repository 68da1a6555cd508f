# A predistorter that tracks. Its kernels are those of the amplifier when cold, with invented coefficients.
name: dpd
signal: complex
mode: pre
iterations: 4
inputBound: 0.7
target: { gain: 9 }
limit: 1 # the largest drive
tracking: true
kernels:
  - scale: 10
    orders: odd # columns are the orders 1, 3 and 5; rows are the delays 0 and 1
    memoryPolynomial:
      - [1, -0.1 + 0.05j, 0.01 - 0.01j]
      - [0.04 - 0.02j, -0.01 + 0.01j, 0]
