/** A moving-coil driver by its state equations in SI units, with the classic Runge-Kutta rule. Curves take mm. */
export function driverOf({ volts, Re, Le, Bl, Mms, Kms, Rms, box = 0, bl, kms, le }, rate) {
  const slope = ([i, x, v], u) => {
    const mm = 1000 * x;
    const [force, leSlope] = [Bl * bl(mm), (Le * (le(mm + 1e-3) - le(mm - 1e-3))) / 2e-6];
    const a = (force * i + (leSlope * i * i) / 2 - Kms * (kms(mm) + box) * x - Rms * v) / Mms;
    return [(volts * u - Re * i - force * v - leSlope * v * i) / (Le * le(mm)), v, a];
  };
  /** The cone's acceleration, with a gain of about 1 above the resonance. */
  return (input) => {
    let state = [0, 0, 0];
    const moved = (by, part) => state.map((value, k) => value + (part * by[k]) / rate);
    return input.map((u, n) => {
      const last = input[n - 1] ?? 0;
      const first = slope(state, last);
      const second = slope(moved(first, 0.5), (last + u) / 2);
      const third = slope(moved(second, 0.5), (last + u) / 2);
      const fourth = slope(moved(third, 1), u);
      state = moved(
        first.map((value, k) => value + 2 * second[k] + 2 * third[k] + fourth[k]),
        1 / 6,
      );
      return (slope(state, u)[2] * Mms * Re) / (Bl * volts);
    });
  };
}

/** In dB, for a tone at a multiple of 10 Hz that fades in and then goes through `system`. */
export function thdThrough(system, frequency, peak, rate) {
  const phase = (n) => (2 * Math.PI * frequency * n) / rate;
  const tone = Float64Array.from(
    { length: 0.4 * rate },
    (_, n) => peak * Math.min(1, (20 * n) / rate) * Math.sin(phase(n)),
  );
  const settled = system(tone).slice(-rate / 10);
  const [first, ...others] = [1, 2, 3, 4, 5, 6, 7].map((order) => {
    const part = (wave) => settled.reduce((sum, value, n) => sum + value * wave(order * phase(n)), 0);
    return part(Math.cos) ** 2 + part(Math.sin) ** 2;
  });
  return 10 * Math.log10(others.reduce((sum, power) => sum + power) / first);
}
