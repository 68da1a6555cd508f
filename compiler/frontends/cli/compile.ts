import { InputError } from "../../messages/errors.ts";
import { quote } from "../../messages/wording.ts";
import type { Language } from "../../passes/emit/index.ts";
import type { SamplesPerClock } from "../../passes/hardware/index.ts";
import {
  BLOCK_SIZE_OPTION,
  CORE_OPTION,
  SAMPLES_PER_CLOCK_OPTION,
  TYPE_OPTION,
  defineCommand,
  option,
  specArguments,
  textOption,
} from "./command.ts";
import type { Delivery } from "./deliver.ts";
import { isStandardOutput } from "./output.ts";
import { FORCE_OPTION } from "./replace.ts";

const languagesIn = (lists: string[]) => lists.flatMap((list) => list.match(/[^\s,]+/g) ?? []) as Language[];

const BUILD = {
  check: { describe: "Write nothing, and exit with 1 if a file is stale or missing", type: "boolean" },
  watch: { describe: "Compile again whenever a spec or a coefficient file changes", type: "boolean" },
  list: { describe: "Write nothing, and print the paths of the emitted files", type: "boolean" },
  depfile: textOption("Also write the files that were read, as a rule for Make or Ninja"),
  "depfile-target": textOption("The target of that rule, such as a stamp (default: the emitted files)"),
  ...FORCE_OPTION,
} as const;

function checkUsage(args: Delivery & { watch?: boolean }): void {
  if (args.out === "" || isStandardOutput(args.out)) {
    throw new InputError(`--out needs a directory, not ${quote(args.out)}\n  help: the current one is --out .`);
  }
  const modes = (["check", "watch", "list"] as const).filter((mode) => args[mode]);
  if (modes.length > 1) throw new InputError(`--${modes[0]} and --${modes[1]} do not go together`);
  if (args["depfile-target"] !== undefined && args.depfile === undefined) {
    throw new InputError("--depfile-target needs --depfile");
  }
}

export const compileCommand = defineCommand({
  usage: "compile <spec..>",
  summary: "Write the linearizer's source files",
  options: (parser) =>
    specArguments(parser)
      .options({
        out: { ...textOption("The directory for the files"), alias: "o", demandOption: true },
        emit: option("Languages, with commas between: ts (default), js, c, wat, verilog", languagesIn),
        ...TYPE_OPTION,
        ...BLOCK_SIZE_OPTION,
        ...CORE_OPTION,
        ...SAMPLES_PER_CLOCK_OPTION,
        wasm: { describe: "Run WebAssembly with SIMD inside ts and js", type: "boolean" },
        selftest: { describe: "Also emit a function that checks a build", type: "boolean" },
        strict: { describe: "Without a guarantee, write nothing and exit with 1", type: "boolean" },
        ...BUILD,
      })
      .group(Object.keys(BUILD), "In a build:")
      .example("$0 compile amp.yaml --out src", "Write src/amp.ts")
      .example("$0 compile amp.yaml -o fw --emit c", "Write fw/amp.c and fw/amp.h")
      .example("$0 compile rx.yaml tx.yaml -o src --check", "In CI: are the committed files fresh?"),
  async perform(args) {
    checkUsage(args);
    const { compileAll } = await import("./batch.ts");
    const { deliver } = await import("./deliver.ts");
    const options = {
      emit: args.emit,
      type: args.type,
      wasm: args.wasm,
      selftest: args.selftest,
      blockSize: args["block-size"],
      core: args.core,
      samplesPerClock: args["samples-per-clock"] as SamplesPerClock | undefined,
    };
    const compileSpecs = () => compileAll([args.spec].flat(), args, options);
    if (!args.watch) {
      process.exitCode = await deliver(await compileSpecs(), args);
      return;
    }
    // No edit of a spec mends a bad option, so that ends the command at once.
    const { codeOptions, languagesOf } = await import("../../passes/options.ts");
    codeOptions(options);
    languagesOf(options);
    const { watch } = await import("./watch.ts");
    await watch(async () => {
      const batch = await compileSpecs();
      await deliver(batch, args).catch((error: unknown) => {
        if (!(error instanceof InputError)) throw error;
        console.error(error.message);
      });
      return batch.inputs;
    });
  },
});
