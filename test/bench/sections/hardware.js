/** The size and the speed of emitted Verilog, as yosys maps it. */
import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { check, compile, explain } from "../../../dist/index.js";
import { mappedIn, yosysArguments } from "../../hardware/yosys.js";
import { figure, paragraph, progress, table } from "../table.js";
import { built, fromRoot, versionOf } from "../tools.js";

const DESIGNS = [
  { title: "memory polynomial", path: "test/hardware/mp.yaml", samplesPerClock: 1 },
  { title: "memory polynomial", path: "test/hardware/mp.yaml", samplesPerClock: 4 },
  { title: "amplifier", path: "examples/amplifier.yaml", samplesPerClock: 1, fullScale: { input: 48, output: 48 } },
  { title: "rf", path: "examples/rf.yaml", samplesPerClock: 1 },
];

async function rowOf({ title, path, samplesPerClock, ...keys }) {
  const spec = { ...parse(readFileSync(fromRoot(path), "utf8")), ...keys, name: "core" };
  const options = { type: "fpga", samplesPerClock };
  const [{ content }] = compile(spec, { ...options, emit: ["verilog"] }).files;
  progress(`hardware: ${title}`);
  const mapped = mappedIn(await built("yosys", yosysArguments("core"), { "core.v": content }));
  return {
    spec: title,
    "samples a clock": samplesPerClock,
    "SNR, dB": figure(check(spec, { type: "fpga" }).fixed.snr),
    "latency, clocks": explain(spec, options).hardware.latency,
    DSP: mapped.slices,
    LUT: mapped.luts,
    "flip-flops": mapped.flipFlops,
    "block RAM": mapped.blockRams,
    ns: figure(mapped.nanoseconds),
  };
}

export async function hardwareSection() {
  if (!versionOf("yosys")) return paragraph("Section `hardware` needs yosys.");
  paragraph(
    `## Verilog\n\nMapped to Xilinx 7 by ${versionOf("yosys")}. The delay is through cells alone: nothing is placed or routed.`,
  );
  table(await Promise.all(DESIGNS.map(rowOf)));
}
