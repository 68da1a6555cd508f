import { basename } from "node:path";
import { stemOf } from "../../passes/spec/name.ts";
import {
  CHOICE_OPTIONS,
  FILE_OPTIONS,
  FULL_SCALE_OPTION,
  JSON_OPTION,
  defineCommand,
  numberOption,
  textOption,
} from "./command.ts";
import { checkWritable, writeFiles } from "./files.ts";
import { sampleRateOf } from "./load.ts";
import { isStandardOutput, print, printJson, warn } from "./output.ts";
import { FORCE_OPTION, checkReplaceable } from "./replace.ts";

export const calibrateCommand = defineCommand({
  usage: "calibrate <captures..>",
  summary: "Make a converter's spec from recorded tones",
  options: (parser) =>
    parser
      .positional("captures", {
        describe: "The converter's output for one tone each: FILE or FILE:NAME",
        type: "string",
        array: true,
        demandOption: true,
      })
      .options({
        out: { ...textOption("The spec to write: YAML, or JSON for a name in .json"), alias: "o", demandOption: true },
        period: numberOption("--period", "The number of interleaved channels (default: what the tones show)"),
        zone: numberOption("--zone", "The Nyquist zone of the tones (default: 1, up to half the rate)"),
        ...CHOICE_OPTIONS,
        ...FULL_SCALE_OPTION,
        ...FILE_OPTIONS,
        ...JSON_OPTION,
        ...FORCE_OPTION,
      })
      .example("$0 calibrate tone.csv -o adc.yaml", "From one tone")
      .example("$0 calibrate a.npy b.npy -o adc.yaml --period 4", "Four channels, from two tones"),
  async perform(args) {
    const { out, captures, format, period, zone, budget, certified } = args;
    const { readSignal } = await import("../../files/index.ts");
    const { TONE_SAMPLES } = await import("../../lab/measure/tone.ts");
    const files = captures.map((location) => readSignal(location, { kind: "real", format, most: TONE_SAMPLES.most }));
    warn(files.flatMap((file) => file.warnings));
    const inputs = files.flatMap((file) => file.files);
    checkWritable(out, inputs);
    const { isUnedited, sealed, specFile } = await import("./draft.ts");
    const { calibrate } = await import("../../lab/calibrate.ts");
    const { describeCalibration } = await import("../text/calibration.ts");
    const stated = Object.fromEntries(files.map((file, k) => [`recording ${captures[k]}`, file.sampleRate]));
    const sampleRate = sampleRateOf(args["sample-rate"], stated);
    const name = stemOf(isStandardOutput(out) ? undefined : basename(out));
    const result = calibrate(
      files.map((file) => file.signal),
      { name, period, zone, budget, certified, sampleRate, fullScale: args["full-scale"], fileNames: captures },
    );
    const { spec, ...summary } = result;
    const content = await specFile(out, sealed(spec, "calibrate"));
    const isOurs = (text: string): boolean => text === content || isUnedited(text);
    if (!args.force) checkReplaceable([{ path: out, isOurs }], "it may hold edits that a calibration would lose");
    await writeFiles([{ path: out, chunks: [content] }], inputs);
    warn(result.warnings);
    if (args.json) printJson(summary);
    else print(describeCalibration(result, out, sampleRate));
  },
});
