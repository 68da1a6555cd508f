# A pressure sensor whose gain, offset and curvature drift with its temperature, which the program sets as it runs.
# In q15, the linearizer gains more than 45 dB of SNR from -40 to 85 °C.
name: sensor
mode: post
iterations: 4
inputBound: 0.8
fullScale: { input: 1, output: 1 }
parameters:
  temperature: { range: [-40, 85], initial: 25 }
  drift: temperature - 25
kernels:
  - expression: 0.0002 * drift + (1 - 0.001 * drift) * x[n] + 0.02 * x[n-1]
  - expression: (0.03 + 0.0002 * drift) * x[n]^2 - 0.05 * x[n]^3
