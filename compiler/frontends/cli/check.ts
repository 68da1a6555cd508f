import { JSON_OPTION, TYPE_OPTION, defineCommand, specArguments } from "./command.ts";
import { loadSpec } from "./load.ts";
import { EXIT, print, printJson, warn } from "./output.ts";

export const checkCommand = defineCommand({
  usage: "check <spec>",
  summary: "Say whether convergence is guaranteed; exit with 1 if not",
  options: (parser) =>
    specArguments(parser)
      .options({
        verbose: { describe: "Also show the figures that the proof rests on", type: "boolean" },
        ...TYPE_OPTION,
        ...JSON_OPTION,
      })
      .example("$0 check amp.yaml", "Show what is proved, and the largest error")
      .example("$0 check amp.yaml --type q15", "Also show the formats, and the error against f64")
      .example("$0 check amp.yaml --input-bound 1.3 --json", "Try a larger input, for a script"),
  async perform(args) {
    const spec = await loadSpec(args);
    const { check } = await import("../api.ts");
    const { describeAnalysis } = await import("../text/analysis.ts");
    const { describeFixedPoint, describeFloat } = await import("../text/fixed.ts");
    const analysis = check(spec, { type: args.type });
    const { fixed, float } = analysis;
    warn((fixed ?? float)?.warnings ?? []);
    const rounding = fixed ? describeFixedPoint(fixed) : float && describeFloat(float);
    if (!analysis.certified) process.exitCode = EXIT.checkFailed;
    if (args.json) printJson(analysis);
    else print(describeAnalysis(analysis, spec.model, args.verbose ?? false) + (rounding ? `\n\n${rounding}` : ""));
  },
});
