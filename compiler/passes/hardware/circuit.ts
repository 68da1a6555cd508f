/** Builds cells, each with the range of its value. Equal cells are built once. */
import { maxOf, range } from "../../math/numbers/lists.ts";
import type { Bounds, Cell, Logic, Origin, Value } from "./netlist.ts";
import { constant, hull, isZero, liftOf, lowBits, readyAt, shifted, spanning, whole, ZERO } from "./values.ts";

const FLAG = { low: 0n, high: 1n };
/** The inputs of one LUT. */
const FAN_IN = 6;
/** A choice among 2⁴ words takes one level of LUTs and the multiplexers behind them. */
const CHOICE_BITS = 4;

function keyOf(value: Value): string {
  return value.cell
    ? [value.cell.id, value.delay, value.drop, value.width, value.lift, value.low < 0n].join(":")
    : `${value.low}`;
}

export class Circuit {
  readonly cells: Cell[] = [];
  /** What new cells work for. */
  origin: Origin | undefined;
  private readonly known = new Map<string, Cell>();

  /** Every cell can hold 0, as it does after a reset. */
  cell(logic: Logic, operands: readonly Value[], bounds: Bounds): Value {
    const key = `${JSON.stringify(logic)} ${operands.map(keyOf).join(" ")}`;
    if (!this.known.has(key)) {
      const isEntry = logic.kind === "sample" || logic.kind === "input";
      // A factor's adder may move into the slice, where it is only fast behind the slice's input registers.
      const room = (operand: Value): number => Number(logic.kind === "product" && operand.cell?.kind === "add");
      const earliest = isEntry ? 1 : 1 + maxOf([1, ...operands.map((operand) => readyAt(operand) + room(operand))]);
      const cell = {
        ...logic,
        ...hull([bounds, ZERO]),
        operands,
        earliest,
        id: this.cells.length,
        origin: this.origin,
      };
      this.known.set(key, cell);
      this.cells.push(cell);
    }
    return whole(this.known.get(key)!);
  }

  /** The value as it was some beats ago, and 0 before the first. */
  delayed(value: Value, beats: number): Value {
    if (beats === 0 || isZero(value)) return value;
    if (!value.cell) return this.delayed(this.cell({ kind: "copy" }, [value], value), beats);
    return { ...value, ...hull([value, ZERO]), delay: value.delay + beats };
  }

  add(a: Value, b: Value, kind: "add" | "subtract" | "join" = "add"): Value {
    if (isZero(b)) return a;
    if (isZero(a) && kind !== "subtract") return b;
    const lift = isZero(a) ? liftOf(b) : Math.min(liftOf(a), liftOf(b));
    const [x, y] = [shifted(a, -lift), shifted(b, -lift)];
    const bounds =
      kind === "subtract"
        ? { low: x.low - y.high, high: x.high - y.low }
        : { low: x.low + y.low, high: x.high + y.high };
    return shifted(a.cell || b.cell ? this.cell({ kind }, [x, y], bounds) : constant(bounds.low), lift);
  }

  subtract(a: Value, b: Value): Value {
    return this.add(a, b, "subtract");
  }

  /** a·b + c in one slice. */
  multiplyAdd(a: Value, b: Value, c: Value): Value {
    const corners = spanning([a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high]);
    const bounds = keyOf(a) === keyOf(b) ? { low: 0n, high: corners.high } : corners;
    const product = this.cell({ kind: "product" }, [a, b], corners);
    const total = { low: bounds.low + c.low, high: bounds.high + c.high };
    return this.cell({ kind: "accumulate" }, isZero(c) ? [product] : [product, c], total);
  }

  less(a: Value, b: Value): Value {
    if (a.high < b.low || a.low >= b.high) return constant(Number(a.high < b.low));
    // Against a constant, the bits below its lowest one do not count.
    if (!a.cell && a.low !== -1n && liftOf(constant(a.low + 1n)) > 0) {
      const bits = liftOf(constant(a.low + 1n));
      return this.cell({ kind: "less" }, [shifted(a, -bits), shifted(b, -bits)], FLAG);
    }
    const bits = b.cell ? 0 : liftOf(b);
    return this.cell({ kind: "less" }, [shifted(a, -bits), shifted(b, -bits)], FLAG);
  }

  choose(index: Value, options: readonly Value[]): Value {
    if (!index.cell || options.length === 1) return options[index.cell ? 0 : Number(index.low)] ?? ZERO;
    const size = 2 ** CHOICE_BITS;
    if (options.length <= size) return this.cell({ kind: "choose" }, [index, ...options], hull(options));
    const place = this.masked(index, CHOICE_BITS);
    const groups = range(Math.ceil(options.length / size)).map((k) =>
      this.choose(place, options.slice(k * size, (k + 1) * size)),
    );
    return this.choose(shifted(index, -CHOICE_BITS), groups);
  }

  /** The lowest bits, without a sign. */
  masked(value: Value, bits: number): Value {
    const reach = 1n << BigInt(bits);
    return (
      lowBits(value, bits) ?? lowBits(this.cell({ kind: "copy" }, [value], { low: -reach, high: reach - 1n }), bits)!
    );
  }

  table(row: Value, table: Omit<Extract<Logic, { kind: "table" }>, "kind">): Value {
    const bounds = spanning(table.values.map(BigInt));
    if (!row.cell || bounds.low === bounds.high) return constant(table.values[row.cell ? 0 : Number(row.low)] ?? 0);
    const { values, meaning, fractionBits } = table;
    return this.cell({ kind: "table", values, meaning, fractionBits }, [row], bounds);
  }

  /** The opposite of a table's entry is another table's. */
  opposite(value: Value): Value {
    const { cell } = value;
    if (cell?.kind !== "table" || keyOf(value) !== keyOf(whole(cell))) return this.subtract(ZERO, value);
    const meaning = cell.meaning && `minus ${cell.meaning}`;
    return this.table(cell.operands[0]!, { ...cell, meaning, values: cell.values.map((entry) => 0 - entry) });
  }

  counter(period: number): Value {
    return period === 1 ? ZERO : this.cell({ kind: "counter", period }, [], { low: 0n, high: BigInt(period - 1) });
  }

  any(flags: readonly Value[]): Value {
    const waiting = flags.filter((flag) => !isZero(flag)).toSorted((a, b) => readyAt(a) - readyAt(b));
    if (waiting.length <= 1) return waiting[0] ?? ZERO;
    return this.any([this.cell({ kind: "any" }, waiting.slice(0, FAN_IN), FLAG), ...waiting.slice(FAN_IN)]);
  }
}
