/** The operations of a fixed-point program, other than sums, as cells. */
import type { Operation } from "../program/program.ts";
import type { Circuit } from "./circuit.ts";
import { bitLength } from "./netlist.ts";
import type { Value } from "./netlist.ts";
import { sumOfTerms } from "./sums.ts";
import { constant, hull, liftOf, shifted, within, ZERO } from "./values.ts";

const WORD = { low: 0n, high: 2n ** 31n - 1n };
const MOST_PAIRS = 15n;

/** The value within its limits, and the flags that say that it was not. */
export function saturate(circuit: Circuit, value: Value, limits: readonly [number, number]): [Value, Value[]] {
  const [least, most] = [constant(limits[0]), constant(limits[1])];
  const [under, over] = [circuit.less(value, least), circuit.less(most, value)];
  const bounds = hull([least, most]);
  const inside = within(value, bounds);
  if (!under.cell || !over.cell)
    return [circuit.choose(over, [circuit.choose(under, [inside, least]), most]), [under, over]];
  return [circuit.choose(circuit.add(shifted(over, 1), under, "join"), [inside, least, most]), [under, over]];
}

function pick(circuit: Circuit, a: Value, b: Value, c: Value, d: Value): Value {
  // The lesser or the greater of two values has a narrower range than either choice.
  const yes = c === a ? within(c, { ...c, high: b.high }) : c === b ? within(c, { ...c, low: a.low }) : c;
  const no = d === a ? within(d, { ...d, low: b.low }) : d === b ? within(d, { ...d, high: a.high }) : d;
  return circuit.choose(circuit.less(a, b), [no, yes]);
}

function mask(circuit: Circuit, value: Value, bits: Value): Value | undefined {
  const lift = liftOf(bits);
  const ones = bits.low >> BigInt(lift);
  if (bits.cell || ones < 0n || (ones & (ones + 1n)) !== 0n) return undefined;
  return shifted(circuit.masked(shifted(value, -lift), bitLength(ones)), lift);
}

/** Long division of numbers without a sign, one bit of the quotient at a time. */
function quotient(circuit: Circuit, dividend: Value, divisor: Value): Value {
  let [rest, result] = [dividend, ZERO];
  for (let bit = bitLength(dividend.high / (divisor.low > 0n ? divisor.low : 1n)) - 1; bit >= 0; bit--) {
    const part = shifted(divisor, bit);
    const lower = circuit.subtract(rest, part);
    const fits = circuit.less(constant(-1), lower);
    const bounds = { low: 0n, high: part.high };
    rest = circuit.choose(fits, [within(rest, bounds), within(lower, bounds)]);
    result = circuit.add(result, shifted(fits, bit), "join");
  }
  return result;
}

/** Nothing, for an operation that has no cells. */
export function operate(circuit: Circuit, name: Operation, operands: readonly Value[]): Value | undefined {
  const [a, b, c, d] = operands as [Value, Value, Value, Value];
  switch (name) {
    case "shift":
      return b.cell ? circuit.cell({ kind: "right" }, [a, b], a) : shifted(a, -Number(b.low));
    case "raise":
      return b.cell ? circuit.cell({ kind: "left" }, [a, shifted(b, 1)], WORD) : shifted(a, 2 * Number(b.low));
    case "spare":
      return circuit.cell({ kind: "spare" }, [within(a, WORD)], { low: 0n, high: MOST_PAIRS });
    case "mask":
      return mask(circuit, a, b);
    case "pick":
      return pick(circuit, a, b, c, d);
    case "abs": {
      const opposite = circuit.subtract(ZERO, a);
      const sizes = [a, opposite].map((value) => within(value, { ...value, low: 0n }));
      return circuit.choose(circuit.less(a, ZERO), sizes);
    }
    case "top": {
      const terms = [
        { a, b },
        { a: c, b: constant(2 ** 16) },
      ];
      return sumOfTerms(
        circuit,
        terms.map((term) => ({ ...term, negative: false })),
        16,
      );
    }
    case "quotient":
      return quotient(circuit, a, b);
    default:
      return undefined;
  }
}
