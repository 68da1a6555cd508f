/** Maps a module to Xilinx 7 with yosys, for the tests and the benchmark. Nothing is placed or routed. */
import { readFileSync } from "node:fs";
import { join } from "node:path";

export function yosysArguments(name) {
  const steps = [
    `read_verilog ${name}.v`,
    `synth_xilinx -family xc7 -flatten -noiopad -noclkbuf -top ${name}`,
    "tee -q -o cells.txt stat",
    "read_verilog -overwrite -lib -nowb -specify +/xilinx/cells_sim.v",
    "tee -q -o timing.txt sta",
  ];
  return ["-q", "-p", steps.join("; ")];
}

/** What yosys left in the folder. LUTs include shift registers, RAM is in blocks of 18 kbit, and the delay is that of cells alone. */
export function mappedIn(folder) {
  const read = (name) => readFileSync(join(folder, name), "utf8");
  const cells = [...read("cells.txt").matchAll(/^ +([A-Z]\w+) +(\d+)$/gm)];
  const count = (kinds) => cells.reduce((sum, [, kind, number]) => sum + (kinds.test(kind) ? Number(number) : 0), 0);
  return {
    slices: count(/^DSP48/),
    luts: count(/^(LUT\d|INV|SRL|RAM\d)/),
    flipFlops: count(/^FD/),
    blockRams: count(/^RAMB18/) + 2 * count(/^RAMB36/),
    nanoseconds: Number(/is (\d+):/.exec(read("timing.txt"))[1]) / 1000,
  };
}
