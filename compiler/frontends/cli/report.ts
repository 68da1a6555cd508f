import {
  BLOCK_SIZE_OPTION,
  CHANNEL_OPTIONS,
  FILE_OPTIONS,
  LOOP_OPTIONS,
  SET_OPTION,
  TEST_TONE_OPTIONS,
  TYPE_OPTION,
  defineCommand,
  specArguments,
  textOption,
} from "./command.ts";
import { checkWritable, readBytes, writeFiles } from "./files.ts";
import { loadSpec, sampleRateOf } from "./load.ts";
import { print, warn } from "./output.ts";
import { checkReplaceable, FORCE_OPTION } from "./replace.ts";

export const GENERATOR = '<meta name="generator" content="volterrac">';

export const reportCommand = defineCommand({
  usage: "report <spec>",
  summary: "Write one HTML page for a design review",
  options: (parser) =>
    specArguments(parser)
      .options({
        out: { ...textOption("The HTML file"), alias: "o", demandOption: true },
        input: textOption("The signal to simulate on (default: that of simulate)"),
        ...TEST_TONE_OPTIONS,
        system: textOption("The spec of the true system, to simulate against"),
        ...LOOP_OPTIONS,
        ...TYPE_OPTION,
        ...BLOCK_SIZE_OPTION,
        ...SET_OPTION,
        ...FILE_OPTIONS,
        ...CHANNEL_OPTIONS,
        ...FORCE_OPTION,
      })
      .example("$0 report amp.yaml --out amp.html", "Report on the test signal")
      .example("$0 report amp.yaml -o amp.html --input in.wav", "Or on your own"),
  async perform(args) {
    const { out, input, system, format, type, bandwidth, spacing } = args;
    const spec = await loadSpec(args);
    const sources = [args.spec, ...spec.files, input ?? [], system ?? []].flat();
    checkWritable(out, sources);
    if (!args.force) checkReplaceable([{ path: out, isOurs: (text) => text.includes(GENERATOR) }]);
    const [{ report }, { readSignal }] = await Promise.all([
      import("../report/index.ts"),
      import("../../files/index.ts"),
    ]);
    const file = input === undefined ? undefined : readSignal(input, { kind: spec.model.signal, format });
    warn(file?.warnings ?? []);
    const { html, warnings } = report(spec, {
      type,
      bandwidth,
      spacing,
      input: file?.signal,
      tone: args.tone,
      fullScale: args["full-scale"],
      inputFileName: input,
      system: system === undefined ? undefined : readBytes(system, "system"),
      systemFileName: system,
      blocks: args.blocks,
      snr: args.snr,
      sampleRate: sampleRateOf(args["sample-rate"], { input: file?.sampleRate, spec: spec.model.sampleRate }),
      parameters: args.set,
      blockSize: args["block-size"],
    });
    warn(warnings.filter((warning) => !spec.warnings.includes(warning)));
    await writeFiles([{ path: out, chunks: [html] }], sources);
    print(`wrote ${out}`);
  },
});
