import { parse } from "node:path";
import { InputError } from "../../messages/errors.ts";
import { JSON_OPTION, TYPE_OPTION, defineCommand, specArguments, textOption } from "./command.ts";
import { checkWritable, writeFiles } from "./files.ts";
import { loadSpec } from "./load.ts";
import { print, printJson } from "./output.ts";
import { FORCE_OPTION, checkReplaceable, isGenerated } from "./replace.ts";

/** How a set starts in JSON and in CSV. */
const SET_START = /^(\{\s*"structure":|index,value,label[,\n])/;

const isSet = (text: string): boolean => isGenerated(text) || SET_START.test(text);

export const exportCommand = defineCommand({
  usage: "export <spec>",
  summary: "Give a spec's values as a set of runtime coefficients",
  options: (parser) =>
    specArguments(parser)
      .options({
        for: textOption("The spec that the code was compiled from (default: the same spec)"),
        out: { ...textOption("A file in .json, .h, .csv, .f32, .f64 or .i32 (default: print JSON)"), alias: "o" },
        ...TYPE_OPTION,
        ...JSON_OPTION,
        ...FORCE_OPTION,
      })
      .example("$0 export unit7.yaml --for amp.yaml -o unit7.h", "One unit's calibration, as a C array")
      .example("$0 export unit7.yaml --for amp.yaml -o unit7.f32", "The same as little-endian floats"),
  async perform(args) {
    const spec = await loadSpec(args);
    const structure = args.for === undefined ? spec : await loadSpec({ ...args, spec: args.for });
    const { exportCoefficients } = await import("../api.ts");
    const set = exportCoefficients(spec, { structure, type: args.type });
    if (args.out === undefined) return printJson(set);
    const { SET_FORMATS } = await import("../text/set.ts");
    const { name, ext } = parse(args.out);
    const format = SET_FORMATS.get(ext.toLowerCase());
    if (!format) {
      throw new InputError(`${args.out}: the extension names the format: take ${[...SET_FORMATS.keys()].join(", ")}`);
    }
    const content = format(set, { linearizer: structure.model.name, file: name });
    const inputs = [args.spec, args.for ?? args.spec, ...spec.files, ...structure.files];
    checkWritable(args.out, inputs);
    // Only text can show that volterrac wrote it, so a raw file is replaced without this check.
    if (!args.force && typeof content === "string") checkReplaceable([{ path: args.out, isOurs: isSet }]);
    await writeFiles([{ path: args.out, chunks: [content] }], inputs);
    const scaling = set.fixed ? ` and the scaling ${set.fixed.scaling}` : "";
    if (args.json) printJson(set);
    else print(`wrote ${args.out}: a set of ${set.values.length} for the structure ${set.structure}${scaling}`);
  },
});
