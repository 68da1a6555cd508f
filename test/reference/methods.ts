/**
 * One pass of each method, from the iterate x to the next. A task holds the `system` of pass.ts, the right-hand side
 * `y`, `isLive(i)` for the samples that the pass works out, and `advance(last, change)`, which relaxes and clamps.
 */
import * as C from "./complex.ts";
import { applyInverseTarget, impulse } from "./target.ts";

export const readerOf = (x) => (i) => x[i] ?? C.ZERO;

/** Sample by sample: `next(i, done)` may read the results so far. */
function sweep({ y, isLive }, next) {
  const done = [];
  y.forEach((_, i) => done.push(isLive(i) ? next(i, done) : C.ZERO));
  return done;
}

/** The d with byRe·Re d + byIm·Im d = wanted. */
function solve({ signal }, [byRe, byIm], wanted) {
  if (signal !== "complex") return C.divide(wanted, byRe);
  const cross = (a, b) => a.re * b.im - a.im * b.re;
  return C.divide(C.of(cross(wanted, byIm), cross(byRe, wanted)), C.of(cross(byRe, byIm)));
}

const slopesOf = (gain) => [gain, C.multiply(gain, C.of(0, 1))];

/** Slopes below 2⁻¹⁰ of the main tap give way to that tap. */
function solveGuarded({ spec, system, zero }, slopes, wanted, scale = C.ONE) {
  const [a, b] = slopes;
  const size = spec.signal === "complex" ? Math.sqrt(Math.abs(a.re * b.im - a.im * b.re)) : C.magnitude(a);
  const tap = C.multiply(system.mainTap(zero), scale);
  return solve(spec, size < C.magnitude(tap) / 1024 ? slopesOf(tap) : slopes, wanted);
}

/** y − H{x}, where H is Ĥ{L⁻¹{x}} for post and L⁻¹{Ĥ{x}} for pre, and what enters Ĥ. */
function residualOf({ spec, system, y, hasBegun }, x) {
  const read = readerOf(spec.mode === "post" ? applyInverseTarget(spec, x) : x);
  const bare = x.map((_, i) => (hasBegun(i) ? system.output(i, read) : C.ZERO));
  const output = spec.mode === "post" ? bare : applyInverseTarget(spec, bare);
  return { read, residual: y.map((wanted, i) => C.subtract(wanted, output[i])) };
}

function richardson(task, x) {
  const { residual } = residualOf(task, x);
  return sweep(task, (i) => task.advance(x[i], residual[i]));
}

function jacobi(task, x) {
  const { read, residual } = residualOf(task, x);
  const [first] = applyInverseTarget(task.spec, impulse(1));
  const slopes = (i) => slopesOf(C.multiply(first, task.system.diagonal(i, read)));
  return sweep(task, (i) => task.advance(x[i], solveGuarded(task, slopes(i), residual[i], first)));
}

function gaussSeidel(task, x) {
  const { system, y } = task;
  return sweep(task, (i, done) => {
    const read = (j) => (j < i ? done : x)[j] ?? C.ZERO;
    const residual = C.subtract(y[i], system.output(i, read));
    return task.advance(x[i], solveGuarded(task, slopesOf(system.diagonal(i, read)), residual));
  });
}

/** All iterations in one pass. */
function newton(task, x) {
  const { system, y, iterations } = task;
  return sweep(task, (i, done) => {
    let guess = x[i];
    const read = (j) => (j === i ? guess : (done[j] ?? C.ZERO));
    for (let r = 0; r < iterations; r++) {
      const residual = C.subtract(y[i], system.output(i, read));
      guess = task.advance(guess, solveGuarded(task, system.slopes(i, read), residual));
    }
    return guess;
  });
}

/** H₁⁻¹{drive}, where `drive(i)` is a sample. */
export function invertLinear(task, drive) {
  const { spec, system } = task;
  return sweep(task, (i, done) => {
    const slopes = [C.ONE, C.of(0, 1)].map((unit) => system.linear(i, (j) => (j === i ? unit : C.ZERO)));
    return solve(spec, slopes, C.subtract(drive(i), system.linear(i, readerOf(done))));
  });
}

function pthOrder(task, x) {
  const { system, y } = task;
  const read = readerOf(x);
  const next = invertLinear(task, (i) => C.add(C.subtract(y[i], system.output(i, read)), system.linear(i, read)));
  return sweep(task, (i) => task.advance(x[i], C.subtract(next[i], x[i])));
}

/** `isBare` methods solve for the system's own input, with L outside the iteration. */
export const METHODS = {
  richardson: { step: richardson },
  jacobi: { step: jacobi },
  "gauss-seidel": { step: gaussSeidel, isBare: true },
  newton: { step: newton, isBare: true, isSinglePass: true },
  "nowak-van-veen": { step: pthOrder, isBare: true, startsInverted: true },
  "pth-order": { step: pthOrder, isBare: true, startsInverted: true },
};
