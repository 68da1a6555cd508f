import { BLOCK_SIZE_OPTION, JSON_OPTION, TYPE_OPTION, defineCommand, specArguments } from "./command.ts";
import { loadSpec } from "./load.ts";
import { print, printJson } from "./output.ts";

export const explainCommand = defineCommand({
  usage: "explain <spec>",
  summary: "Show the cascade's kernels, what was pruned, and the cost",
  options: (parser) =>
    specArguments(parser)
      .options({
        all: { describe: "List every term, however many", type: "boolean" },
        ...TYPE_OPTION,
        ...BLOCK_SIZE_OPTION,
        ...JSON_OPTION,
      })
      .example("$0 explain amp.yaml", "Read the kernels as mathematics")
      .example("$0 explain amp.yaml --type f32 --block-size 1", "See the smallest state"),
  async perform(args) {
    const spec = await loadSpec(args);
    const { explain } = await import("../pipeline.ts");
    const { describeExplanation } = await import("../describe/explanation.ts");
    const explanation = explain(spec, { type: args.type, blockSize: args["block-size"] });
    if (args.json) printJson(explanation);
    else print(describeExplanation(explanation, spec.model, args.all ?? false));
  },
});
