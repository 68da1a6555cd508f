import {
  CHANNEL_OPTIONS,
  FILE_OPTIONS,
  JSON_OPTION,
  LOOP_OPTIONS,
  SET_OPTION,
  TEST_TONE_OPTIONS,
  TYPE_OPTION,
  defineCommand,
  specArguments,
  textOption,
} from "./command.ts";
import { readBytes } from "./files.ts";
import { loadSpec, sampleRateOf } from "./load.ts";
import { print, printJson, warn } from "./output.ts";

export const simulateCommand = defineCommand({
  usage: "simulate <spec>",
  summary: "Show the cascade's SNR after each iteration",
  options: (parser) =>
    specArguments(parser)
      .options({
        input: textOption("The cascade's input (default: a seeded multitone at the input bound)"),
        ...TEST_TONE_OPTIONS,
        system: textOption("The spec of the true system, where the model is in error"),
        ...LOOP_OPTIONS,
        compare: { describe: "Show SNR against cost for every method", type: "boolean" },
        ...FILE_OPTIONS,
        ...CHANNEL_OPTIONS,
        ...SET_OPTION,
        ...TYPE_OPTION,
        ...JSON_OPTION,
      })
      .example("$0 simulate amp.yaml --iterations 8", "Find how many iterations pay")
      .example("$0 simulate amp.yaml --compare", "Choose a method")
      .example("$0 simulate fitted.yaml --system true.yaml", "See what an error in the model costs")
      .example("$0 simulate dpd.yaml --system warming.yaml", "Run a tracker against drift"),
  async perform(args) {
    const spec = await loadSpec(args);
    const { simulate } = await import("../../lab/measure/simulate.ts");
    const { describeSimulation } = await import("../text/measurement.ts");
    const { readSignal } = await import("../../files/index.ts");
    const { signal: kind, sampleRate: stated } = spec.model;
    const file = args.input === undefined ? undefined : readSignal(args.input, { kind, format: args.format });
    warn(file?.warnings ?? []);
    const sampleRate = sampleRateOf(args["sample-rate"], { input: file?.sampleRate, spec: stated });
    const simulation = simulate(spec, {
      input: file?.signal,
      tone: args.tone,
      fullScale: args["full-scale"],
      sampleRate,
      bandwidth: args.bandwidth,
      spacing: args.spacing,
      system: args.system === undefined ? undefined : readBytes(args.system, "system"),
      systemFileName: args.system,
      blocks: args.blocks,
      snr: args.snr,
      compare: args.compare,
      parameters: args.set,
      type: args.type,
    });
    warn(simulation.warnings);
    if (args.json) printJson(simulation);
    else print(describeSimulation(simulation, { ...spec.model, sampleRate }, args));
  },
});
