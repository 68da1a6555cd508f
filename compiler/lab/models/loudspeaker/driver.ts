/** A moving-coil driver in free air or a closed box, by its state equations. */
import { largestWhere } from "../../../math/numbers/search.ts";

/**
 * Time counts in radians of the resonance. The current j and the displacement d count in the input u that holds them
 * at rest in a linear driver. With v = d′, a = v′, and the curves b, k and l of d:
 *
 *   u = j + electrical·b·v + coil·(l·j)′
 *   a = b·j + coil/(2·electrical)·(dl/dd)·j² − mechanical·v − k·d
 */
export interface Driver {
  /** In parts of the sample rate. */
  readonly resonance: number;
  /** 1/Qes and 1/Qms. */
  readonly electrical: number;
  readonly mechanical: number;
  /** The resonance over the coil's corner, Re/(2π·Le). */
  readonly coil: number;
  /** Bl, Kms and Le in parts of their values at rest: the weights of 1, d, d²… */
  readonly bl: readonly number[];
  readonly kms: readonly number[];
  readonly le: readonly number[];
}

export const STRAIGHT = { bl: [1], kms: [1], le: [1] };

export function valueAt(curve: readonly number[], d: number): number {
  let sum = 0;
  for (let k = curve.length - 1; k >= 0; k--) sum = sum * d + curve[k]!;
  return sum;
}

/** The force of the coil's own field is this curve times j². */
export function reluctanceOf({ le, coil, electrical }: Driver): number[] {
  return le.slice(1).map((weight, k) => ((k + 1) * weight * coil) / (2 * electrical));
}

/** Half a sample in the driver's time, prewarped so that the trapezoidal rule keeps the resonance in its place. */
export const halfStepOf = ({ resonance }: Driver): number => Math.tan(Math.PI * resonance);

/** From rest, by the trapezoidal rule, which is stable for any coil. The curves are read at a predicted displacement. */
export function motionOf(driver: Driver, input: Float64Array): Record<"displacement" | "acceleration", Float64Array> {
  const { electrical, mechanical, coil, bl, kms, le } = driver;
  const [h, reluctance] = [halfStepOf(driver), reluctanceOf(driver)];
  const [displacement, acceleration] = [new Float64Array(input.length), new Float64Array(input.length)];
  let [d, v, a, j, flux, voltage] = [0, 0, 0, 0, 0, 0];
  for (let n = 0; n < input.length; n++) {
    const next = d + 2 * h * (v + h * a);
    const b = valueAt(bl, next);
    const k = valueAt(kms, next);
    const l = coil * valueAt(le, next);
    const force = b + valueAt(reluctance, next) * j;
    // The new current is free − drag·v for the new v, which leaves one linear equation for that.
    const free = (flux + h * (voltage + input[n]!)) / (l + h);
    const drag = (h * electrical * b) / (l + h);
    const moved = (v + h * (a + force * free - k * (d + h * v))) / (1 + h * (force * drag + mechanical + k * h));
    d += h * (v + moved);
    v = moved;
    j = free - drag * v;
    a = force * j - mechanical * v - k * d;
    flux = l * j;
    voltage = input[n]! - j - electrical * b * v;
    displacement[n] = d;
    acceleration[n] = a;
  }
  return { displacement, acceleration };
}

/** For small signals, u/d = (1 + lag·s)·(mass·s² + damping·s + 1). The coil moves the resonance a little. */
export function polesOf({ electrical, mechanical, coil }: Driver): Record<"lag" | "mass" | "damping", number> {
  const [first, second] = [mechanical + electrical + coil, 1 + coil * mechanical];
  const lag = largestWhere((time) => ((time - first) * time + second) * time < coil, coil);
  return { lag, mass: coil / lag, damping: first - lag };
}
