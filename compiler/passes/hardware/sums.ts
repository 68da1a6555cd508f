/** A sum of products: shifts and adds where they are cheaper than a slice, and chains of slices for the rest. */
import { groupBy, range } from "../../math/numbers/lists.ts";
import type { Circuit } from "./circuit.ts";
import { signedWidth, widthOf } from "./netlist.ts";
import type { Value } from "./netlist.ts";
import { constant, isZero, liftOf, readyAt, shifted, ZERO } from "./values.ts";

/** ±a·b */
export interface Term {
  readonly negative: boolean;
  readonly a: Value;
  readonly b: Value;
}

interface Addend {
  readonly negative: boolean;
  readonly value: Value;
}

/** ±a·b·2^lift, where a and b fit a slice. */
interface Product extends Term {
  readonly lift: number;
}

/** The signed widths of a DSP48E1's factors and of its adder. */
const SLICE = { long: 25, short: 18, sum: 48 };
/** Artix-7 and Kintex-7 parts have 90 to 240 LUTs for each slice. An adder takes one LUT a bit. */
const LUTS_FOR_A_SLICE = 90;

/** The fewest powers of two, each with a sign, that add up to the value. */
function signedDigits(value: bigint): { negative: boolean; place: number }[] {
  const digits = [];
  for (let [rest, place] = [value, 0]; rest !== 0n; rest >>= 1n, place++) {
    if ((rest & 1n) === 0n) continue;
    const negative = (rest & 3n) === 3n;
    digits.push({ negative, place });
    rest += negative ? 1n : -1n;
  }
  return digits;
}

function sizeOf({ low, high }: Value): bigint {
  return -low > high ? -low : high;
}

class Sum {
  private readonly circuit: Circuit;
  private readonly addends: Addend[] = [];
  private readonly products: Product[] = [];
  private bias = 0n;

  constructor(circuit: Circuit) {
    this.circuit = circuit;
  }

  /** Values with the same constant, but for its sign and a power of two, are added before they are multiplied. */
  factored(terms: readonly Term[]): Term[] {
    const ordered = terms.map((term) => (term.a.cell ? term : { ...term, a: term.b, b: term.a }));
    const oddPart = ({ a, b }: Term): bigint => (a.cell && !b.cell ? sizeOf(shifted(b, -liftOf(b))) : 0n);
    return groupBy(ordered, oddPart).flatMap((group) => {
      const factor = oddPart(group[0]!);
      if (factor <= 1n || group.length === 1) return group;
      const parts = group.map(({ negative, a, b }) => ({
        negative: negative !== b.low < 0n,
        value: shifted(a, liftOf(b)),
      }));
      const { negative, value } = this.tree(parts);
      return signedWidth(shifted(value, -liftOf(value))) > SLICE.long
        ? group
        : [{ negative, a: value, b: constant(factor) }];
    });
  }

  take({ negative, a, b }: Term, lifted = 0): void {
    if (isZero(a) || isZero(b)) return;
    if (!a.cell && b.cell) return this.take({ negative, a: b, b: a }, lifted);
    if (!b.cell && negative) return this.take({ negative: false, a, b: constant(-b.low) }, lifted);
    if (!a.cell) return void (this.bias += (a.low * b.low) << BigInt(lifted));
    // Synthesis moves a factor's low zeros behind the product, and with them the adder out of the slice.
    const [x, y, lift] = [shifted(a, -liftOf(a)), shifted(b, -liftOf(b)), lifted + liftOf(a) + liftOf(b)];
    const digits = y.cell ? undefined : signedDigits(y.low);
    if (digits && (digits.length === 1 || digits.length * signedWidth(x) <= LUTS_FOR_A_SLICE)) {
      for (const digit of digits)
        this.addends.push({ negative: digit.negative, value: shifted(x, lift + digit.place) });
      return;
    }
    const [long, short] = signedWidth(x) >= signedWidth(y) ? [x, y] : [y, x];
    // Each bit of a very short factor takes a gate and an adder for each bit of the other.
    if (y.cell && 2 * widthOf(short) * widthOf(long) <= LUTS_FOR_A_SLICE) {
      for (const place of range(widthOf(short))) {
        const row = this.circuit.choose(this.circuit.masked(shifted(short, -place), 1), [ZERO, long]);
        const isSign = short.low < 0n && place === widthOf(short) - 1;
        this.addends.push({ negative: negative !== isSign, value: shifted(row, lift + place) });
      }
      return;
    }
    if (signedWidth(long) <= SLICE.long && signedWidth(short) <= SLICE.short) {
      this.products.push({ negative, a: long, b: short, lift });
      return;
    }
    const bits = SLICE.short - 1;
    this.take({ negative, a: this.circuit.masked(long, bits), b: short }, lift);
    this.take({ negative, a: shifted(long, -bits), b: short }, lift + bits);
  }

  /** The smallest two are added first, which keeps the adders narrow. */
  private tree(addends: readonly Addend[]): Addend {
    const waiting = addends.filter(({ value }) => !isZero(value));
    while (waiting.length > 1) {
      waiting.sort((p, q) => Number(sizeOf(q.value) - sizeOf(p.value)));
      const [p, q] = [waiting.pop()!, waiting.pop()!];
      const [first, second] = p.negative ? [q, p] : [p, q];
      const kind = first.negative === second.negative ? "add" : "subtract";
      waiting.push({ negative: first.negative, value: this.circuit.add(first.value, second.value, kind) });
    }
    return waiting[0] ?? { negative: false, value: ZERO };
  }

  /** Each slice adds what the one before has. Bits below its product go around it, unless they are among the `unread` lowest. */
  private chain(start: Value, products: readonly Product[], unread: number): Value {
    const { circuit } = this;
    const ready = ({ a, b }: Product): number => Math.max(readyAt(a), readyAt(b));
    return products
      .toSorted((p, q) => p.lift - q.lift || ready(p) - ready(q))
      .reduce((total, { a, b, lift }) => {
        const upper = shifted(total, -lift);
        if (signedWidth(upper) >= SLICE.sum) return circuit.add(total, shifted(circuit.multiplyAdd(a, b, ZERO), lift));
        const sum = shifted(circuit.multiplyAdd(a, b, upper), lift);
        return lift <= unread ? sum : circuit.add(sum, circuit.masked(total, lift), "join");
      }, start);
  }

  /** A slice only adds, so the negative products have a chain of their own. */
  finish(shift: number): Value {
    const [added, taken] = [false, true].map((sign) => this.products.filter(({ negative }) => negative === sign));
    const bias = { negative: false, value: constant(this.bias) };
    const isBiasTaken = taken!.length > 0;
    const subtracted = this.chain(isBiasTaken ? constant(-this.bias) : ZERO, taken!, 0);
    const rest = this.tree([...this.addends, isBiasTaken ? { negative: true, value: subtracted } : bias]);
    if (!rest.negative) return shifted(this.chain(rest.value, added!, shift), -shift);
    return shifted(this.circuit.subtract(this.chain(ZERO, added!, 0), rest.value), -shift);
  }
}

/** ⌊Σ terms/2^shift⌋ */
export function sumOfTerms(circuit: Circuit, terms: readonly Term[], shift: number): Value {
  const sum = new Sum(circuit);
  for (const term of sum.factored(terms)) sum.take(term);
  return sum.finish(shift);
}
