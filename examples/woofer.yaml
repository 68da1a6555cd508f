# A woofer from its data sheet. The figures are invented: put those of your driver in their place.
# The predistorter is a mirror filter. It works out how a linear driver would move, and adds the voltage that makes
# the real one move so. The bass stays as it is, and only the distortion goes.
# On the driver's state equations, it lowers the THD of a tone at 30 or 60 Hz by more than 30 dB.
# Through the kernels, which hold the first round of the distortion, it gains more than 10 dB of SNR.
name: woofer
mode: pre
iterations: 0
inputBound: 0.7
limit: 1
target: linear
sampleRate: &rate 48000
parameters:
  volts: 8 # at the terminals, for a sample of 1
  box: 0.5 # Vas over the volume of a closed box, or 0 in free air
  # The Thiele-Small figures
  fs: 42 # Hz
  Qms: 3.5
  Re: 5.8 # ohm
  Le: 0.0006 # H
  Bl: 7 # N/A
  Mms: 0.016 # kg
  # The curves, for d in mm: Bl(d) = Bl * (1 + bl1 * d + bl2 * d^2), and so for Kms and Le
  bl1: -0.015
  bl2: -0.009
  kms1: 0.025
  kms2: 0.016
  le1: -0.04
  le2: 0.001

  # The rest follows from those.
  rate: *rate
  Kms: Mms * (2 * pi * fs)^2
  Rms: Mms * 2 * pi * fs / Qms
  K: Kms * (1 + box)
  # For small signals the driver is a lag and a resonance at w, which the coil moves a little.
  damping: (Rms + Bl^2 / Re) / K + Le / Re
  inertia: (Mms + Rms * Le / Re) / K
  roughLag: Le / Re * Mms / K / (inertia - (damping - Le / Re) * Le / Re)
  w: 1 / sqrt(inertia - (damping - roughLag) * roughLag)
  lag: Le / Re * Mms / K * w^2
signals:
  coil: { filter: &coil { b: [1, 1], a: [1 + 2 * lag * rate, 1 - 2 * lag * rate] } }
  # A linear driver's displacement in mm, its velocity in mm over 1/w seconds, and its acceleration likewise.
  drive: { of: "1000 * volts * Bl / (Re * K) * coil[n]" }
  d: { of: "drive[n]", filter: { resonance: &f w / (2 * pi), q: &q 1 / (w * (damping - lag)) } }
  v: { of: "drive[n]", filter: { resonance: *f, q: *q, pass: band } }
  a: { of: "drive[n]", filter: &sound { resonance: *f, q: *q, pass: high } }
  current: { of: "(K * d[n] + Rms * w * v[n] + Mms * w^2 * a[n]) / (1000 * Bl)" }
  # What Kms(d) and the coil's own field add to the force, in amperes.
  force:
    of: (Kms / 1000 * (kms1 * d[n]^2 + kms2 * d[n]^3) - 500 * Le * (le1 + 2 * le2 * d[n]) * current[n]^2) / Bl
  # Bl / Bl(d) - 1 is a geometric series in the part of Bl that is lost. Four terms hold to 1% for a loss of 40%.
  loss: { of: "-bl1 * d[n] - bl2 * d[n]^2" }
  weakness: { of: "loss[n] + loss[n]^2 + loss[n]^3 + loss[n]^4" }
  extra: { of: "force[n] + weakness[n] * (current[n] + force[n])" }
  flux: { of: "Le * (extra[n] + (le1 * d[n] + le2 * d[n]^2) * (current[n] + extra[n]))" }
  # The voltage for the extra current, for the back EMF that is lost, and for the slope of the flux.
  correction:
    of: (Re * extra[n] - Bl * w / 1000 * loss[n] * v[n] + rate / 2 * (3 * flux[n] - 4 * flux[n-1] + flux[n-2])) / volts
kernels:
  # The sound. The start undoes all rounds of the distortion, so simulate understates its gain.
  - expression: x[n] - correction[n]
    after: [*coil, *sound]
start:
  - expression: x[n] + correction[n]
