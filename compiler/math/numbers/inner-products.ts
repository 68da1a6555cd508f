/**
 * Inner products of long columns, where a fit spends most of its time. The loop exists twice, in JavaScript and in
 * WebAssembly's SIMD, with the same operations in the same order: so both give the same bits.
 */
import type { SignalKind } from "../algebra/monomial.ts";

/** I and Q in turn. A real column may hold its samples in both places: the real part of a product is then theirs. */
export type Column = Float32Array | Float64Array;

export interface Workspace {
  /** Of zeros. */
  allocate<Kind extends Column>(kind: ColumnKind<Kind>, length: number): Kind;
  /** Σ conj(a)·b over the numbers from `start` up to `end`, for each b in turn. All are of one kind, and from here. */
  products(a: Column, others: readonly Column[], start: number, end: number): Float64Array;
}

interface ColumnKind<Kind> {
  new (length: number): Kind;
  new (buffer: ArrayBuffer, offset: number, length: number): Kind;
  readonly BYTES_PER_ELEMENT: number;
}

export const PLAIN: Workspace = {
  allocate: (kind, length) => new kind(length),
  products(a, others, start, end) {
    const sums = new Float64Array(2 * others.length);
    others.forEach((b, j) => {
      let ii = 0;
      let qq = 0;
      let iq = 0;
      let qi = 0;
      for (let k = start; k < end; k += 2) {
        ii += a[k]! * b[k]!;
        qq += a[k + 1]! * b[k + 1]!;
        iq += a[k]! * b[k + 1]!;
        qi += a[k + 1]! * b[k]!;
      }
      sums[2 * j] = ii + qq;
      sums[2 * j + 1] = iq - qi;
    });
    return sums;
  },
};

/** Four columns share each load of `a`. Their eight sums hide the latency of an addition, and fit in 16 registers. */
const GROUP = [0, 1, 2, 3];
const PAGE_BYTES = 65_536;
const MAX_PAGES = 65_536;
/** The sums are stored at the start of the memory, two vectors for each column. */
const SUMS = 4 * GROUP.length;

const forGroup = (line: (j: number) => string): string => GROUP.map(line).join("\n");

/** `load` gives I and Q at an address as two doubles. `$k` and `$end` count bytes. */
function kernelText(name: string, step: number, load: (address: string) => string): string {
  const sample = (column: string): string => load(`(i32.add (local.get ${column}) (local.get $k))`);
  const accumulate = (sum: string, factor: string): string =>
    `(local.set ${sum} (f64x2.add (local.get ${sum}) (f64x2.mul (local.get ${factor}) (local.get $other))))`;
  return `(func (export "${name}") (param $k i32) (param $end i32) (param $a i32) ${forGroup((j) => `(param $b${j} i32)`)}
    (local $own v128) (local $swapped v128) (local $other v128)
    ${forGroup((j) => `(local $straight${j} v128) (local $crossed${j} v128)`)}
    (if (i32.lt_u (local.get $k) (local.get $end)) (then (loop $next
      (local.set $own ${sample("$a")})
      (local.set $swapped (i8x16.shuffle 8 9 10 11 12 13 14 15 0 1 2 3 4 5 6 7 (local.get $own) (local.get $own)))
      ${forGroup(
        (j) => `(local.set $other ${sample(`$b${j}`)})
          ${accumulate(`$straight${j}`, "$own")}
          ${accumulate(`$crossed${j}`, "$swapped")}`,
      )}
      (br_if $next (i32.lt_u (local.tee $k (i32.add (local.get $k) (i32.const ${step}))) (local.get $end))))))
    ${forGroup(
      (j) => `(v128.store (i32.const ${32 * j}) (local.get $straight${j}))
        (v128.store (i32.const ${32 * j + 16}) (local.get $crossed${j}))`,
    )})`;
}

/** The build assembles this. Its memory is a shared one because that can grow without detaching the columns in it. */
export function simdText(): string {
  return `(module (memory (export "memory") 1 ${MAX_PAGES} shared)
    ${kernelText("floats", 8, (address) => `(f64x2.promote_low_f32x4 (v128.load64_zero ${address}))`)}
    ${kernelText("doubles", 16, (address) => `(v128.load ${address})`)})`;
}

type Kernel = (start: number, end: number, a: number, ...group: number[]) => void;

/** The exports of an instance of `simdText`. */
export interface Simd {
  readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): number };
  readonly floats: Kernel;
  readonly doubles: Kernel;
}

/** It takes over the instance's memory from any workspace before it. */
export function simdWorkspace({ memory, floats, doubles }: Simd): Workspace {
  const lanes = new Float64Array(memory.buffer, 0, SUMS);
  let used = lanes.byteLength;
  return {
    allocate(kind, length) {
      const offset = used;
      used += 16 * Math.ceil((length * kind.BYTES_PER_ELEMENT) / 16);
      const [pages, needed] = [memory.buffer.byteLength / PAGE_BYTES, Math.ceil(used / PAGE_BYTES)];
      if (needed > pages) memory.grow(Math.max(needed, Math.min(2 * pages, MAX_PAGES)) - pages);
      const column = new kind(memory.buffer, offset, length);
      column.fill(0);
      return column;
    },
    products(a, others, start, end) {
      const sums = new Float64Array(2 * others.length);
      const size = a.BYTES_PER_ELEMENT;
      const kernel = size === 4 ? floats : doubles;
      const address = (j: number): number => (others[j] ?? a).byteOffset;
      for (let j = 0; j < others.length; j += GROUP.length) {
        kernel(size * start, size * end, a.byteOffset, address(j), address(j + 1), address(j + 2), address(j + 3));
        for (let k = 0; k < GROUP.length && j + k < others.length; k++) {
          sums[2 * (j + k)] = lanes[4 * k]! + lanes[4 * k + 1]!;
          sums[2 * (j + k) + 1] = lanes[4 * k + 3]! - lanes[4 * k + 2]!;
        }
      }
      return sums;
    },
  };
}

/** Drops the Q of a real signal, in place, which halves the work of its products. The result's length is even. */
export function packed(values: Float64Array, signal: SignalKind): Float64Array {
  if (signal === "complex") return values;
  const count = values.length / 2;
  for (let k = 0; k < count; k++) values[k] = values[2 * k]!;
  return values.subarray(0, count + (count % 2)).fill(0, count);
}
