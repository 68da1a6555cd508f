/** What a spec says, checked and in the terms of the algebra: the input of every pass. */
import type { Definition, Parameter } from "../../math/algebra/coefficient.ts";
import type { Form } from "../../math/algebra/form.ts";
import type { SignalKind } from "../../math/algebra/monomial.ts";
import type { Interval } from "../../math/bounds/interval.ts";
import type { Share } from "../../math/bounds/profile.ts";
import type { Complex } from "../../math/numbers/complex.ts";
import type { Chain } from "../../math/signals/chain.ts";
import type { Filter } from "../../math/signals/filter.ts";
import type { SpecPath } from "../../messages/diagnostics.ts";

export type Mode = "post" | "pre";

export const METHODS = ["richardson", "jacobi", "gauss-seidel", "newton", "nowak-van-veen", "pth-order"] as const;

export type Method = (typeof METHODS)[number];

export const MAX_ITERATIONS = 32;

/** What a spec says, for a model in which L⁻¹ has been moved into the system. */
export interface Written {
  readonly system: Form;
  readonly target: Chain;
  readonly isLinearKept: boolean;
  /** Bounds on what the true cascade has besides the model's, because an inverse is not exact. */
  readonly mismatch: readonly Share[];
  readonly inverses: readonly { readonly taps: number; readonly advance: number; readonly regularization: number }[];
}

export interface StatedSignal {
  readonly name: string;
  readonly of: Form;
  /** In words. It is empty where there is none. */
  readonly filter: string;
}

/** A spec with signals as it is written, to be shown. The lanes in its forms are those of `signals`. */
export interface Stated {
  readonly signals: readonly StatedSignal[];
  readonly system: Form;
  readonly start: Form | undefined;
}

/** What the spec says of the samples of fixed point. */
export interface FullScale {
  /** The largest magnitude that a sample stands for. */
  readonly input?: number;
  readonly output?: number;
  /** Where the word is spent on these, and not on both signs of that magnitude. */
  readonly spans?: { readonly input?: Interval; readonly output?: Interval };
  /** Where the input is a converter's unsigned code. */
  readonly bits?: number;
}

export interface Model {
  /** As the user wrote it. The emitters derive identifiers and file names from it. */
  readonly name: string;
  /** The spec's file name without its folder, for the emitted header. */
  readonly origin: string | undefined;
  readonly mode: Mode;
  readonly signal: SignalKind;
  readonly inputBound: number;
  /** The lowest and the highest value of the test signal, for a system that holds only between them. */
  readonly testRange?: readonly number[];
  readonly iterations: number | "auto";
  readonly accuracy: number | undefined;
  /** The SNR against f64, in dB, that q15 is to keep on the test signal. */
  readonly roundingSnr?: number;
  readonly method: Method;
  readonly relaxation: Complex | "auto";
  /** The lag of the tap that the iteration treats as the main one. */
  readonly delay: number | "auto";
  /** The magnitude to which each iterate is clamped, or Infinity for no limit. */
  readonly limit: number;
  readonly coefficients: "baked" | "runtime";
  /** For fixed point: how far runtime values may move, and the ends of some of them by their labels. */
  readonly coefficientRange?: {
    readonly spread?: number;
    readonly values?: Readonly<Record<string, readonly number[]>>;
  };
  /** Asks for a tracker. `level` is the RMS of the system's usual input, and `band` the part of all frequencies that it fills. */
  readonly tracking?: { readonly proof: boolean; readonly level?: number; readonly band: number };
  /** The readings for which the linearizer holds, and what it does with others. */
  readonly range?: Interval & { readonly beyond: "hold" | "continue" };
  readonly fullScale: FullScale;
  readonly prune: number;
  readonly sampleRate: number | undefined;
  /** L: stable and minimum-phase, without trailing zeros. */
  readonly target: Filter;
  /** For `target: linear`: L is the system's own linear part, and `target` means nothing. Tuning resolves it. */
  readonly keepsLinear: boolean;
  readonly regularization: number | "auto";
  readonly written?: Written;
  readonly stated?: Stated;
  /** Ĥ: the sum of the spec's kernels, offsets and zero terms included. */
  readonly system: Form;
  /** Gives the first iterate from the linearizer's input. Without it, the first iterate is that input. */
  readonly start: Form | undefined;
  /** For post: a stable filter through which the last iterate passes, after the limit. */
  readonly outputFilter?: Filter;
  /** The parameters with a range, in the spec's order, used or not. */
  readonly parameters: readonly Parameter[];
  /** All of the spec's parameters, in its order. Only names and comments in emitted code depend on them. */
  readonly definitions: readonly Definition[];
}

/** A model in which the compiler has made the choices that the spec leaves to it. */
export interface Tuned extends Model {
  readonly iterations: number;
  readonly relaxation: Complex;
  readonly delay: number;
}

/** A tuned model whose number of iterations may still be open: all that the bounds depend on. */
export type Setting = Omit<Tuned, "iterations">;

/** Whether `start` is the whole linearizer. */
export function isDirect({ start, iterations }: Pick<Model, "start" | "iterations">): boolean {
  return start !== undefined && iterations === 0;
}

/** The iteration alone, without the output filter, which has no say in how it converges. */
export function unfiltered<M extends Model>(model: M): M {
  return model.outputFilter ? { ...model, outputFilter: undefined } : model;
}

/** Values for parameters with a range, by name. */
export type ParameterValues = Readonly<Record<string, number>>;

/** A pass cannot do what the spec asks. The API turns `path` into a line and a column. */
export class Refusal extends Error {
  readonly path: SpecPath;
  readonly hint: string;

  constructor(path: SpecPath, message: string, hint: string) {
    super(message);
    this.path = path;
    this.hint = hint;
  }
}
