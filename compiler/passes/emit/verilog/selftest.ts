/** The testbench of `--selftest`, with the noise and the checksums of the other languages. */
import { ADDRESSES, bankOf } from "../../hardware/bank.ts";
import type { Netlist } from "../../hardware/netlist.ts";
import { channelsOf, heldValue } from "../../program/program.ts";
import { CHUNK } from "../selftest.ts";
import { render } from "../template.ts";
import { safeQuote } from "../text.ts";
import type { EmittedFile, Unit, Vectors } from "../unit.ts";

/** Each side stalls in a quarter of the clocks, so a beat takes about 2. */
const MOST_CLOCKS_PER_BEAT = 8;

export function emitTestbench(
  { program }: Unit,
  vectors: Vectors,
  name: string,
  { samplesPerClock, latency }: Netlist,
): EmittedFile {
  const bank = bankOf(program);
  // The module's clocks cannot be set, so it takes the stretches before the first that does so.
  const expected = vectors.expected.slice(0, vectors.wraps[0]?.stretch);
  const beats = (vectors.chunks * CHUNK) / samplesPerClock;
  const settings = program.parameters.map((parameter, k) => ({
    address: bank!.parameters[k]!.address,
    word: heldValue(parameter, vectors.settings[k]!) >>> 0,
    meaning: `${safeQuote(parameter.name)} is ${vectors.settings[k]}`,
  }));
  const writes = settings.length > 0 ? [...settings, { address: ADDRESSES.control, word: 1, meaning: "commit" }] : [];
  const content = render("verilog-selftest", {
    name,
    words: samplesPerClock * channelsOf(program),
    beats,
    expected,
    low: vectors.low & 0xffff,
    span: vectors.span,
    settingsAt: vectors.settingsAt,
    writes,
    hasBank: bank !== undefined,
    addressTop: bank && bank.addressBits - 1,
    patience: MOST_CLOCKS_PER_BEAT * (beats * expected.length + latency + writes.length),
  });
  return { name: `${name}_selftest.v`, content };
}
