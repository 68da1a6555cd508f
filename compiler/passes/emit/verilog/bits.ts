/** The bits of values as Verilog, each at the exact width of its use. */
import { range } from "../../../math/numbers/lists.ts";
import { placeOf, widthOf } from "../../hardware/netlist.ts";
import type { Cell, Netlist, Value } from "../../hardware/netlist.ts";

export function literal(value: bigint, width: number): string {
  const size = BigInt.asUintN(width, value < 0n ? -value : value);
  return value < 0n ? `-${width}'sd${size}` : `${width}'d${size}`;
}

export function concatenation(parts: readonly string[]): string {
  return parts.length === 1 ? parts[0]! : `{${parts.join(", ")}}`;
}

export class Bits {
  private readonly netlist: Netlist;
  private readonly names: ReadonlyMap<Cell, string>;
  /** For each register, a mask of the bits that something reads. */
  private readonly read = new Map<string, bigint>();

  constructor(netlist: Netlist, names: ReadonlyMap<Cell, string>) {
    this.netlist = netlist;
    this.names = names;
  }

  /** A cell, or a register of the chain behind it. */
  register(cell: Cell, place = 0): string {
    return this.names.get(cell)! + (place === 0 ? "" : `_D${place}`);
  }

  select(cell: Cell, place: number, first = 0, count = widthOf(cell)): string {
    const name = this.register(cell, place);
    this.read.set(name, (this.read.get(name) ?? 0n) | (((1n << BigInt(count)) - 1n) << BigInt(first)));
    if (count === widthOf(cell)) return name;
    return `${name}[${count === 1 ? "" : `${first + count - 1}:`}${first}]`;
  }

  /** The lowest `width` bits of a value, as `stage` holds it. */
  of(value: Value, stage: number, width: number): string {
    if (!value.cell) return literal(value.low, width);
    const { cell, drop, lift } = value;
    if (lift >= width) return literal(0n, width);
    const place = placeOf(value, stage, this.netlist.stages);
    const count = Math.min(value.width, width - lift);
    const spare = width - lift - count;
    const extension = (): string => {
      if (value.low >= 0n) return literal(0n, spare);
      const sign = this.select(cell, place, drop + count - 1, 1);
      return spare === 1 ? sign : `{${spare}{${sign}}}`;
    };
    return concatenation([
      ...(spare > 0 ? [extension()] : []),
      this.select(cell, place, drop, count),
      ...(lift > 0 ? [literal(0n, lift)] : []),
    ]);
  }

  /** The bits that nothing has read. Each register of a chain but the last is read whole by the next. */
  unread(): string[] {
    return this.netlist.cells.flatMap((cell) => {
      const place = this.netlist.depths.get(cell)!;
      const mask = this.read.get(this.register(cell, place)) ?? 0n;
      const marks = range(widthOf(cell)).map((bit) => (mask >> BigInt(bit)) & 1n);
      return [...marks.join("").matchAll(/0+/g)].map((run) => this.select(cell, place, run.index, run[0].length));
    });
  }
}
