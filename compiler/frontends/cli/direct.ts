import { CHOICE_OPTIONS, FILE_OPTIONS, JSON_OPTION, defineCommand, numberOption, textOption } from "./command.ts";
import { checkWritable, readBytes, writeFiles } from "./files.ts";
import { sampleRateOf } from "./load.ts";
import { print, printJson, warn } from "./output.ts";
import { FORCE_OPTION, checkReplaceable } from "./replace.ts";

const SEARCH = {
  order: numberOption("--order", "The highest order of a term (default: 13)"),
  memory: numberOption("--memory", "The most samples by which a term lags (default: 64)"),
  "look-ahead": numberOption("--look-ahead", "The most by which one leads, which costs latency (default: 6)"),
};

export const directCommand = defineCommand({
  usage: "direct <spec>",
  summary: "Fit a direct form to a spec's own inverse",
  options: (parser) =>
    parser
      .positional("spec", { describe: "The spec, in YAML or JSON", type: "string", demandOption: true })
      .options({
        out: { ...textOption("The spec to write: the same, with a start"), alias: "o", demandOption: true },
        ...CHOICE_OPTIONS,
        input: textOption("The cascade's input (default: a seeded multitone at the input bound)"),
        bandwidth: numberOption("--bandwidth", "The width in Hz of the channel that the multitone fills"),
        ...FILE_OPTIONS,
        ...JSON_OPTION,
        ...FORCE_OPTION,
        ...SEARCH,
      })
      .group(Object.keys(SEARCH), "The search:")
      .example("$0 direct amp.yaml -o cheap.yaml --budget 60", "For the test signal")
      .example("$0 direct amp.yaml -o cheap.yaml --input ofdm.npy", "For your own signal"),
  async perform(args) {
    const { spec: fileName, out, budget, certified, bandwidth, order, memory, "look-ahead": lookAhead } = args;
    const bytes = readBytes(fileName, "spec");
    const { readSpec } = await import("../../passes/spec/read.ts");
    const { readSignal } = await import("../../files/index.ts");
    const { direct } = await import("../../lab/direct.ts");
    const { describeDirect } = await import("../text/fit.ts");
    const { isJsonName } = await import("./draft.ts");
    const { parse } = await import("yaml");
    const { model, files } = readSpec(bytes, { fileName });
    const file =
      args.input === undefined ? undefined : readSignal(args.input, { kind: model.signal, format: args.format });
    warn(file?.warnings ?? []);
    const inputs = [fileName, ...files, ...(file?.files ?? [])];
    checkWritable(out, inputs);
    const sampleRate = sampleRateOf(args["sample-rate"], { input: file?.sampleRate, spec: model.sampleRate });
    const result = direct(bytes, {
      fileName,
      input: file?.signal,
      sampleRate,
      bandwidth,
      budget,
      certified,
      order,
      memory,
      lookAhead,
    });
    const { spec, ...summary } = result;
    const content = isJsonName(out) ? `${JSON.stringify(parse(spec), undefined, 2)}\n` : spec;
    // The names of coefficient files count from the spec's folder, so they must hold in the new one too.
    if (files.length > 0) readSpec(content, { fileName: out });
    if (!args.force) checkReplaceable([{ path: out, isOurs: (text) => text === content }], "it may hold edits");
    await writeFiles([{ path: out, chunks: [content] }], inputs);
    warn(result.warnings);
    if (args.json) printJson(summary);
    else print(describeDirect(result, args));
  },
});
