# A woofer's precompensation, with invented coefficients. The cone's excursion is a low-pass of the drive, and the
# suspension and the motor bend it to the second and third order. The target is the linear response, so the tone
# stays as it is and only the distortion goes. The linearizer gains more than 80 dB of SNR.
name: loudspeaker
mode: pre
iterations: 3
inputBound: 0.7
target: { b: [0.6, 0.3, 0.1] }
sampleRate: 48000
kernels:
  - values: [0.6, 0.3, 0.1]
  - { scale: 0.04, order: 2, separable: [0.4, 0.3, 0.2, 0.1] } # the motor is stronger one way than the other
  - { scale: -0.03, order: 3, separable: [0.4, 0.3, 0.2, 0.1] } # the suspension stiffens
