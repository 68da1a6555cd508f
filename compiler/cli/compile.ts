import { join } from "node:path";
import type { Language } from "../emit/index.ts";
import { BLOCK_SIZE_OPTION, TYPE_OPTION, defineCommand, option, specArguments, textOption } from "./command.ts";
import { writeFiles } from "./files.ts";
import { loadSpec } from "./load.ts";
import { EXIT, print, warn } from "./output.ts";

const languagesIn = (lists: string[]) => lists.flatMap((list) => list.match(/[^\s,]+/g) ?? []) as Language[];

export const compileCommand = defineCommand({
  usage: "compile <spec>",
  summary: "Write the linearizer's source files",
  options: (parser) =>
    specArguments(parser)
      .options({
        out: { ...textOption("The directory for the files"), alias: "o", demandOption: true },
        emit: option("Languages, with commas between: ts (default), js, c", languagesIn),
        ...TYPE_OPTION,
        ...BLOCK_SIZE_OPTION,
        selftest: { describe: "Also emit test vectors, and a function that checks a build", type: "boolean" },
        strict: { describe: "Without a guarantee, write nothing and exit with 1", type: "boolean" },
      })
      .example("$0 compile amp.yaml --out src", "Write src/amp.ts")
      .example("$0 compile amp.yaml -o fw --emit c", "Write fw/amp.c and fw/amp.h"),
  async perform(args) {
    const spec = await loadSpec(args);
    const { compile } = await import("../pipeline.ts");
    const options = { emit: args.emit, type: args.type, selftest: args.selftest, blockSize: args["block-size"] };
    const { files, analysis, warnings } = compile(spec, options);
    warn(warnings.filter((warning) => !spec.warnings.includes(warning)));
    if (args.strict && !analysis.certified) {
      console.error("nothing was written: --strict asks for a guarantee");
      process.exitCode = EXIT.checkFailed;
      return;
    }
    const outputs = files.map(({ name, content }) => ({ path: join(args.out, name), chunks: [content] }));
    await writeFiles(outputs, [args.spec, ...spec.files]);
    for (const { path } of outputs) print(`wrote ${path}`);
  },
});
