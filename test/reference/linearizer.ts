/** The iteration that inverts the cascade H, on whole two-sided signals: each iterate is its own delay line. */
import * as Complex from "./complex.ts";
import { coefficientAt } from "./expression.ts";
import { invertLinear, METHODS, readerOf } from "./methods.ts";
import { passesOf } from "./pass.ts";
import { applyInverseTarget, applyOutputFilter, applyTarget, impulse, isGain } from "./target.ts";
import { timingOf } from "./timing.ts";

const minus = (a, b) => a.map((value, n) => Complex.subtract(value, b[n]));
const clamp = (a, limit) =>
  Complex.magnitude(a) > limit ? Complex.multiply(a, Complex.of(limit / Complex.magnitude(a))) : a;

/** The right-hand side and the first guess, for an iteration on the cascade or on the bare system. */
function problemOf(spec, input, offset, isBare) {
  const isPost = spec.mode === "post";
  const y = minus(input, isPost ? offset : applyInverseTarget(spec, offset));
  if (!isBare) return { y, guess: y };
  if (isPost) return { y, guess: applyInverseTarget(spec, y) };
  return { y: minus(applyTarget(spec, input), offset), guess: isGain(spec) ? y : input };
}

/** The linearizer's output for `input`. `conditions` is `{changes, start}`, as for the system. */
export function linearize(spec, readings, conditions) {
  const [low, high] = spec.range ?? [];
  const input = spec.range ? readings.map(({ re }) => Complex.of(Math.max(low, Math.min(high, re)))) : readings;
  const { step, isBare, isSinglePass, startsInverted } = METHODS[spec.method ?? "richardson"];
  const timing = timingOf(spec);
  const { delay, iterations, earliest, ahead, startAhead } = timing;
  const zero = startAhead + iterations * ahead;
  const isDirect = spec.start && iterations === 0;
  const passes = passesOf(spec, timing, -zero, conditions);
  const padded = [...Array(zero).fill(Complex.ZERO), ...input];
  const offset = padded.map((_, i) => (i < zero ? Complex.ZERO : passes(0, 0).offset(i)));
  const { y, guess } = problemOf(spec, padded, offset, isBare);

  const { limit = Infinity } = spec;
  const isInner = isBare && spec.mode === "post" && !isDirect;
  const inner = isInner ? limit * Complex.norm(applyInverseTarget(spec, impulse(256))) : limit;
  const relaxation = coefficientAt(spec.relaxation ?? 1, 0);
  const advance = (last, change) => clamp(Complex.add(last, Complex.multiply(relaxation, change)), inner);
  const taskOf = (pass) => {
    const hasBegun = (i) => i >= zero - startAhead - pass * ahead;
    const isLive = spec.mode === "post" && earliest < 0 && !isDirect ? (i) => i >= zero + delay : hasBegun;
    return { spec, system: passes(pass), y, zero, iterations, hasBegun, isLive, advance };
  };

  const first = taskOf(0);
  const given = () => {
    const values = padded.map((_, i) => (first.hasBegun(i) ? first.system.start(i, readerOf(padded)) : Complex.ZERO));
    return isInner ? applyInverseTarget(spec, values) : values;
  };
  const start = spec.start ? given() : startsInverted ? invertLinear(first, (i) => y[i]) : guess;
  let x = start.map((value, i) => (first.isLive(i) ? clamp(value, inner) : Complex.ZERO));
  for (let pass = 1; pass <= (isSinglePass ? 1 : iterations); pass++) x = step(taskOf(pass), x);
  const last = isInner ? applyTarget(spec, x).map((value) => clamp(value, limit)) : x;
  return spec.outputFilter ? applyOutputFilter(spec, last.slice(0, input.length)) : last.slice(0, input.length);
}
