/** The functions of the expression language on coefficients, each reduced to functions of real arguments. */
import * as K from "./coefficient.ts";
import type { Coefficient, Frequency, FunctionName } from "./coefficient.ts";
import * as C from "./complex.ts";

/** A function has no value, or none that a linearizer can compute, for this argument. */
export class DomainError extends Error {}

export const REAL_FUNCTIONS: Readonly<Record<FunctionName, (value: number) => number>> = {
  sin: Math.sin,
  cos: Math.cos,
  exp: Math.exp,
  log: Math.log,
  sqrt: Math.sqrt,
  abs: Math.abs,
  reciprocal: (value) => 1 / value,
  group: (value) => value,
};

/** Periods up to this length keep turns × n exact in a double. */
const MAX_PERIOD = 2 ** 24;
/** Larger whole powers of a varying value go through the logarithm. */
const MAX_MULTIPLIED_POWER = 32;

function call(name: FunctionName, argument: Coefficient): Coefficient {
  const value = K.constantValue(argument);
  return value ? K.constant(REAL_FUNCTIONS[name](value.re)) : K.atom({ kind: "call", name, argument });
}

/** Finds the period by continued fractions. Only the rounding of an expression like `2 * pi * 3 / 7` is forgiven. */
function frequencyOf(rate: number): Frequency {
  const target = rate / (2 * Math.PI);
  let [turns, period, lastTurns, lastPeriod] = [1, 0, 0, 1];
  for (let rest = target; ; rest = 1 / (rest - Math.floor(rest))) {
    const whole = Math.floor(rest);
    [turns, period, lastTurns, lastPeriod] = [whole * turns + lastTurns, whole * period + lastPeriod, turns, period];
    if (!(period <= MAX_PERIOD && turns <= MAX_PERIOD)) return { rate };
    if (Math.abs(turns / period - target) <= 4 * Number.EPSILON * target) {
      return { rate: (2 * Math.PI * turns) / period, ratio: { turns, period } };
    }
  }
}

/** A sine or cosine of a real angle. The angle's multiple of n becomes a phase, which may have a period. */
function circular(name: "sin" | "cos", angle: Coefficient): Coefficient {
  const ramp = angle.find((part) => part.key === K.TIME[0]!.key);
  if (!ramp) return call(name, angle);
  const phase = K.atom({ kind: "phase", frequency: frequencyOf(Math.abs(ramp.weight.re)), lag: 0 });
  const rest = angle.filter((part) => part !== ramp);
  if (ramp.weight.re > 0) return call(name, K.add(rest, phase));
  const mirrored = call(name, K.subtract(phase, rest));
  return name === "sin" ? K.negate(mirrored) : mirrored;
}

export function exp(z: Coefficient): Coefficient {
  const angle = K.imaginaryPart(z);
  return K.multiply(call("exp", K.realPart(z)), K.add(circular("cos", angle), K.scale(circular("sin", angle), C.J)));
}

export function cos(z: Coefficient): Coefficient {
  if (K.isReal(z)) return circular("cos", z);
  const turned = K.scale(z, C.J);
  return K.scale(K.add(exp(turned), exp(K.negate(turned))), C.of(0.5));
}

export function sin(z: Coefficient): Coefficient {
  if (K.isReal(z)) return circular("sin", z);
  const turned = K.scale(z, C.J);
  return K.scale(K.subtract(exp(turned), exp(K.negate(turned))), C.of(0, -0.5));
}

/** |z|² as a sum of squares, so that its enclosure is never negative. */
function squaredMagnitude(z: Coefficient): Coefficient {
  const parts = [K.realPart(z), K.imaginaryPart(z)].map((part) => call("abs", part));
  return K.sum(parts.map((part) => K.multiply(part, part)));
}

export function abs(z: Coefficient): Coefficient {
  const value = K.constantValue(z);
  if (value) return K.constant(C.abs(value));
  return K.isReal(z) ? call("abs", z) : call("sqrt", squaredMagnitude(z));
}

export function divide(a: Coefficient, b: Coefficient): Coefficient {
  if (K.isZero(b)) throw new DomainError("division by zero");
  const value = K.constantValue(b);
  if (value) return K.mapWeights(a, (weight) => C.divide(weight, value));
  if (K.isReal(b)) return K.multiply(a, call("reciprocal", b));
  return K.multiply(K.multiply(a, K.conjugate(b)), call("reciprocal", squaredMagnitude(b)));
}

export function sqrt(z: Coefficient): Coefficient {
  return power(z, K.constant(0.5));
}

/** True for a·n + b with whole a and b. */
function isWhole(z: Coefficient): boolean {
  const isRamp = (key: string): boolean => key === "" || key === K.TIME[0]!.key;
  return K.isReal(z) && z.every((part) => isRamp(part.key) && Number.isInteger(part.weight.re));
}

export function power(base: Coefficient, exponent: Coefficient): Coefficient {
  const fixedBase = K.constantValue(base);
  const fixed = K.isReal(exponent) ? K.constantValue(exponent)?.re : undefined;
  if (fixedBase && fixed !== undefined) return K.constant(C.power(fixedBase, fixed));
  if (fixedBase) {
    if (C.isZero(fixedBase)) throw new DomainError("zero has no varying or complex power");
    const log = C.log(fixedBase);
    if (fixedBase.im !== 0 || fixedBase.re > 0 || !isWhole(exponent)) return exp(K.scale(exponent, log));
    // (-1)^n stays real.
    return K.multiply(exp(K.scale(exponent, C.of(log.re))), cos(K.scale(exponent, C.of(Math.PI))));
  }
  if (fixed !== undefined && Number.isInteger(fixed) && Math.abs(fixed) <= MAX_MULTIPLIED_POWER) {
    // Multiplied out, (n − 5000)² would cancel: in its value, and far worse in its enclosure.
    const factor = Math.abs(fixed) > 1 ? K.bracket(base) : base;
    const product = Array.from({ length: Math.abs(fixed) }, () => factor).reduce(K.multiply, K.ONE);
    return fixed < 0 ? divide(K.ONE, product) : product;
  }
  if (!K.isReal(base)) throw new DomainError("a complex value that varies has whole powers only, up to 32");
  return fixed === 0.5 ? call("sqrt", base) : exp(K.multiply(exponent, call("log", base)));
}
