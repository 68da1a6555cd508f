import { InputError } from "../errors.ts";
import { JSON_OPTION, SET_OPTION, TYPE_OPTION, defineCommand, specArguments, textOption } from "./command.ts";
import { writeFiles } from "./files.ts";
import { loadSignal, loadSpec } from "./load.ts";
import { print, printJson, warn } from "./output.ts";

/** Names that promise another format than the text that would be written. */
const BINARY_NAME = /\.(wav|flac|np[yz]|mat|raw|bin|c?f32|cs16|xlsx?)$/i;

export const runCommand = defineCommand({
  usage: "run <spec> <input>",
  summary: "Put a signal through the emitted linearizer",
  options: (parser) =>
    specArguments(parser)
      .positional("input", { describe: "The linearizer's input, as CSV", type: "string", demandOption: true })
      .options({
        out: { ...textOption("The CSV file for the output"), alias: "o", demandOption: true },
        reference: textOption("The cascade's input, as CSV: report NMSE before and after"),
        ...SET_OPTION,
        ...TYPE_OPTION,
        ...JSON_OPTION,
      })
      .example("$0 run a.yaml y.csv --out x.csv", "Linearize a capture")
      .example("$0 run a.yaml y.csv -o x.csv --reference u.csv", "Also report NMSE"),
  async perform(args) {
    if (BINARY_NAME.test(args.out)) throw new InputError(`${args.out}: the output is CSV; give it a name in .csv`);
    const spec = await loadSpec(args);
    const { model } = spec;
    const input = await loadSignal(args.input, "input", model);
    const reference = args.reference === undefined ? undefined : await loadSignal(args.reference, "reference", model);
    const { run } = await import("../measure/run.ts");
    const { formatCsv } = await import("../signals/csv.ts");
    const { describeRun } = await import("../describe/measurement.ts");
    const result = run(spec, input, { reference, parameters: args.set, type: args.type });
    const { output, ...summary } = result;
    const inputs = [args.spec, args.input, args.reference].filter((path) => path !== undefined);
    writeFiles([{ path: args.out, chunks: formatCsv(output, model.signal) }], inputs);
    warn(result.warnings);
    if (args.json) printJson(summary);
    else print(describeRun(result, args.out));
  },
});
