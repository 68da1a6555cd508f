/** The AXI4-Lite registers that feed a netlist's inputs. */
import { ADDRESSES } from "../../hardware/bank.ts";
import type { Bank } from "../../hardware/bank.ts";
import { widthOf } from "../../hardware/netlist.ts";
import type { Netlist } from "../../hardware/netlist.ts";
import { render } from "../template.ts";
import { concatenation, literal } from "./bits.ts";

const BUS_BITS = 32;

/** The statements, and the values in use that no cell reads. */
export function bankText(bank: Bank, { cells }: Netlist): { text: string; unread: string[] } {
  const registers = [...bank.parameters, ...bank.words].map(({ port, address, low, high, initial }) => {
    const width = widthOf({ low: BigInt(low), high: BigInt(high) });
    const fill = low < 0 ? `${port}_next[${width - 1}]` : "1'b0";
    return {
      name: port,
      address,
      top: width - 1,
      initial: literal(BigInt(initial), width),
      extended: concatenation([...(width < BUS_BITS ? [`{${BUS_BITS - width}{${fill}}}`] : []), `${port}_next`]),
    };
  });
  const [first, last] = [registers[0]!.address, registers.at(-1)!.address];
  const isFull = last + BUS_BITS / 8 === 2 ** bank.addressBits;
  const text = render("verilog-bank", {
    registers,
    addresses: ADDRESSES,
    addressTop: bank.addressBits - 1,
    identity: bank.identity,
    isWritable: `axi_write_at <= ${ADDRESSES.status} || axi_write_at >= ${first}${isFull ? "" : ` && axi_write_at <= ${last}`}`,
  });
  const read = new Set(cells.flatMap((cell) => (cell.kind === "input" ? cell.port : [])));
  return { text: text.trimEnd(), unread: registers.map(({ name }) => name).filter((name) => !read.has(name)) };
}
