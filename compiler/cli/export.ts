import { parse } from "node:path";
import { InputError } from "../errors.ts";
import { JSON_OPTION, defineCommand, specArguments, textOption } from "./command.ts";
import { writeFiles } from "./files.ts";
import { loadSpec } from "./load.ts";
import { print, printJson } from "./output.ts";

export const exportCommand = defineCommand({
  usage: "export <spec>",
  summary: "Give a spec's values as a set of runtime coefficients",
  options: (parser) =>
    specArguments(parser)
      .options({
        for: textOption("The spec that the code was compiled from (default: the same spec)"),
        out: { ...textOption("A file in .json, .h, .csv, .f32 or .f64 (default: print JSON)"), alias: "o" },
        ...JSON_OPTION,
      })
      .example("$0 export unit7.yaml --for amp.yaml -o unit7.h", "One unit's calibration, as a C array")
      .example("$0 export unit7.yaml --for amp.yaml -o unit7.f32", "The same as little-endian floats"),
  async perform(args) {
    const spec = await loadSpec(args);
    const structure = args.for === undefined ? spec : await loadSpec({ ...args, spec: args.for });
    const { exportCoefficients } = await import("../pipeline.ts");
    const set = exportCoefficients(spec, { structure });
    if (args.out === undefined) return printJson(set);
    const { SET_FORMATS } = await import("../describe/set.ts");
    const { name, ext } = parse(args.out);
    const format = SET_FORMATS.get(ext.toLowerCase());
    if (!format) {
      throw new InputError(`${args.out}: the extension names the format: take ${[...SET_FORMATS.keys()].join(", ")}`);
    }
    const content = format(set, { linearizer: structure.model.name, file: name });
    const inputs = [args.spec, args.for ?? args.spec, ...spec.files, ...structure.files];
    await writeFiles([{ path: args.out, chunks: [content] }], inputs);
    if (args.json) printJson(set);
    else print(`wrote ${args.out}: a set of ${set.values.length} for the structure ${set.structure}`);
  },
});
