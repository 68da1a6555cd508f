/** Faust's C in f32 for any target: `faust_state`, `faust_init` and `faust_process`, over one buffer a channel. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { benchSource, built, run } from "../tools.js";
import { faustSource } from "./faust.js";

const WHOLE = `typedef process faust_state;
void faust_init(faust_state *state) { initprocess(state, 48000); }
void faust_process(faust_state *state, float **inputs, float **outputs, int count) {
  computeprocess(state, count, inputs, outputs);
}
`;

let glue;

/** The declarations that Faust's C takes for granted. */
async function readGlue() {
  const { stdout } = await run("faust", ["--includedir"]);
  return readFileSync(join(stdout.trim(), "faust/gui/CInterface.h"), "utf8");
}

/**
 * The sources, by file name. Only faust.c is compiled. `options` go to Faust and `form` to `faustSource`.
 * With `staged`, Faust compiles one iteration and C chains it, which keeps `-vec` within reach of large models.
 */
export async function faustSources(model, { form, options = [], staged = false }) {
  const entries = staged ? [...(model.offset ? ["start"] : []), "stage"] : ["process"];
  const files = { "CInterface.h": await (glue ??= readGlue()) };
  for (const entry of entries) {
    const args = ["-lang", "c", "-ct", "0", "-pn", entry, "-cn", entry, ...options, "model.dsp", "-o", "model.h"];
    const folder = await built("faust", args, { "model.dsp": faustSource(model, form) });
    files[`${entry}.h`] = readFileSync(join(folder, "model.h"), "utf8");
  }
  const head = [
    ...Object.keys(files).map((name) => `#include "${name}"`),
    `#define CHANNELS ${model.channels}`,
    `#define ITERATIONS ${model.iterations}`,
    `#define HAS_OFFSET ${model.offset ? 1 : 0}`,
  ];
  return { ...files, "faust.c": [...head, staged ? benchSource("faust-stages.c") : WHOLE].join("\n") };
}
