import type { StimulusKind } from "../../lab/stimulus/index.ts";
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { FILE_OPTIONS, JSON_OPTION, defineCommand, numberOption, numbersOption, textOption } from "./command.ts";
import { checkWritable, writeFiles } from "./files.ts";
import { print, printJson, warn } from "./output.ts";
import { checkNothingLost } from "./replace.ts";
import { checkSignalName, SIGNAL_OUT_OPTION } from "./run.ts";

export const stimulusCommand = defineCommand({
  usage: "stimulus <kind>",
  summary: "Write a signal to play: noise, a carrier, a sweep or tones",
  options: (parser) =>
    parser
      .positional("kind", {
        describe: "noise, carrier (OFDM), sweep (exponential), tone, or tones (several at once)",
        type: "string",
        demandOption: true,
      })
      .options({
        peak: { ...numberOption("--peak", "The largest magnitude of a sample"), demandOption: true },
        ...SIGNAL_OUT_OPTION,
        signal: textOption<SignalKind>("real (default) or complex; a carrier is complex"),
        samples: numberOption("--samples", "The length (default: 65536, and 262144 for a sweep)"),
        "sample-rate": numberOption("--sample-rate", "In Hz. Without it, frequencies are parts of the rate"),
        band: numbersOption("--band", "LOW,HIGH: the lowest and the highest frequency"),
        bandwidth: numberOption("--bandwidth", "A band from 0, or around 0 if complex (default: 0.2, a sweep 0.45)"),
        pink: { describe: "Noise with the same power in each octave", type: "boolean" },
        crest: numberOption("--crest", "Peak over RMS of noise or a carrier, in dB (default: 10)"),
        frequency: numbersOption("--frequency", "Near which the tone lies, or F1,F2,… for tones"),
        count: numberOption("--count", "The tones to spread over the band (default: 2)"),
        period: numberOption("--period", "The interleaved channels whose images tones avoid (default: 8)"),
        seed: numberOption("--seed", "The seed of noise or a carrier (default: 1)"),
        format: FILE_OPTIONS.format,
        ...JSON_OPTION,
        force: { describe: "Replace a file that exists", type: "boolean" },
      })
      .example("$0 stimulus carrier --peak 0.7 -o x.npy", "For a power amplifier")
      .example("$0 stimulus sweep --peak 0.5 --sample-rate 48000 --band 20,20000 -o x.wav", "For a loudspeaker")
      .example("$0 stimulus tone --peak 0.95 -o x.csv", "For a converter"),
  async perform(args) {
    const { out, format, "sample-rate": sampleRate } = args;
    checkSignalName(out, "stimulus");
    checkWritable(out, []);
    const { stimulus } = await import("../../lab/stimulus/index.ts");
    const { encoderFor } = await import("../../files/write/index.ts");
    const { describeStimulus } = await import("../text/stimulus.ts");
    const made = stimulus(args.kind as StimulusKind, { ...args, sampleRate });
    const { waveform, ...summary } = made;
    const encoder = encoderFor(out, { kind: made.signal, sampleRate, format });
    const body = [encoder.encode(waveform), ...(encoder.end?.() ?? [])];
    const { pair } = encoder;
    const files = [
      { path: pair?.data ?? out, chunks: [encoder.header?.() ?? "", ...body] },
      ...(pair ? [{ path: pair.description, chunks: [pair.text] }] : []),
    ];
    if (!args.force) checkNothingLost(files);
    await writeFiles(files, []);
    const warnings = [...made.warnings, ...encoder.warnings()];
    warn(warnings);
    if (args.json) printJson({ ...summary, levels: encoder.levels?.(), warnings });
    else print(describeStimulus(made, out, files.map(({ path }) => path).join(" and ")));
  },
});
