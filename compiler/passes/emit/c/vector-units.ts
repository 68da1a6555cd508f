/** The vector units for which the block form has code. */
import type { NumberType } from "../../program/number-type.ts";
import { TRAITS } from "./cores.ts";
import type { Core, Traits } from "./cores.ts";
import type { CFile } from "./syntax.ts";

interface VectorUnit {
  readonly name: string;
  /** How the compiler announces it. */
  readonly test: string;
  readonly bytes: number;
  /** The intrinsic for a square root, for each type that the unit computes in. With `null`, lanes take turns. */
  readonly roots: Readonly<Record<string, string | null>>;
  readonly note?: string;
}

const VECTOR_UNITS: readonly VectorUnit[] = [
  { name: "avx512", test: "defined(__AVX512F__)", bytes: 64, roots: { f32: "_mm512_sqrt_ps", f64: "_mm512_sqrt_pd" } },
  { name: "avx", test: "defined(__AVX__)", bytes: 32, roots: { f32: "_mm256_sqrt_ps", f64: "_mm256_sqrt_pd" } },
  { name: "sse2", test: "defined(__SSE2__)", bytes: 16, roots: { f32: "_mm_sqrt_ps", f64: "_mm_sqrt_pd" } },
  { name: "aarch64", test: "defined(__aarch64__)", bytes: 16, roots: { f32: "vsqrtq_f32", f64: "vsqrtq_f64" } },
  {
    name: "arm",
    test: "defined(__ARM_NEON) || (defined(__ARM_FEATURE_MVE) && (__ARM_FEATURE_MVE & 2))",
    bytes: 16,
    roots: { f32: null },
    note: "32-bit NEON, or Helium with floats",
  },
];

function unitsOf({ units }: Traits, type: NumberType): VectorUnit[] {
  return VECTOR_UNITS.filter(({ name, roots }) => units.includes(name) && type in roots);
}

export function hasVectors(core: Core, type: NumberType): boolean {
  return unitsOf(TRAITS[core], type).length > 0;
}

/** Those that compute in the file's type, for the template. */
export function vectorUnits({ type, unit, traits }: CFile): object[] {
  return unitsOf(traits, unit.type).map(({ test, bytes, roots, note }) => {
    const lanes = bytes / type.bytes;
    const list = Array.from({ length: lanes }, (_, lane) => `f(${lane}, k)`).join(", ");
    return { test, note, lanes, list, root: roots[unit.type] };
  });
}
