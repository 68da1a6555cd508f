import type { SamplesPerClock } from "../../passes/hardware/index.ts";
import type { StageName } from "../../passes/inspect/intermediate-forms.ts";
import {
  BLOCK_SIZE_OPTION,
  CORE_OPTION,
  JSON_OPTION,
  SAMPLES_PER_CLOCK_OPTION,
  TYPE_OPTION,
  defineCommand,
  specArguments,
} from "./command.ts";
import { loadSpec } from "./load.ts";
import { print, printJson } from "./output.ts";

export const explainCommand = defineCommand({
  usage: "explain <spec>",
  summary: "Show what the linearizer costs, and what it is made of",
  options: (parser) =>
    specArguments(parser)
      .options({
        verbose: { describe: "Multiply the kernels out, and list their terms", type: "boolean" },
        all: { describe: "As --verbose, with every term, however many", type: "boolean" },
        stage: {
          describe: "Print intermediate forms: model, cascade, factored, program, schedule, or all",
          type: "string",
          coerce: (given: string | string[]) => [given].flat().flatMap((list) => list.match(/[^\s,]+/g) ?? []),
        },
        ...TYPE_OPTION,
        ...BLOCK_SIZE_OPTION,
        ...CORE_OPTION,
        ...SAMPLES_PER_CLOCK_OPTION,
        ...JSON_OPTION,
      })
      .example("$0 explain amp.yaml", "See the cost of a sample")
      .example("$0 explain amp.yaml --verbose", "Read the kernels term by term")
      .example("$0 explain amp.yaml --stage program", "See the arithmetic before it is printed")
      .example("$0 explain amp.yaml --type f32 --block-size 1", "See the smallest state"),
  async perform(args) {
    const spec = await loadSpec(args);
    const { explain, explainStages } = await import("../api.ts");
    const { describeExplanation, describeStages } = await import("../text/explanation.ts");
    const options = {
      type: args.type,
      blockSize: args["block-size"],
      core: args.core,
      samplesPerClock: args["samples-per-clock"] as SamplesPerClock | undefined,
    };
    if (args.stage) {
      const isAll = args.stage.length === 0 || args.stage.includes("all");
      const stages = explainStages(spec, { ...options, stages: isAll ? undefined : (args.stage as StageName[]) });
      return args.json ? printJson({ stages }) : print(describeStages(stages));
    }
    const explanation = explain(spec, options);
    if (args.json) printJson(explanation);
    else print(describeExplanation(explanation, spec.model, args));
  },
});
