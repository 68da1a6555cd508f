import type { RunSummary } from "../../lab/measure/run.ts";
import { InputError } from "../../messages/errors.ts";
import { amount } from "../../messages/wording.ts";
import { joinChannels, splitChannels } from "./channels.ts";
import {
  CHANNEL_OPTIONS,
  FILE_OPTIONS,
  FULL_SCALE_OPTION,
  JSON_OPTION,
  SET_OPTION,
  TYPE_OPTION,
  defineCommand,
  numberOption,
  specArguments,
  textOption,
} from "./command.ts";
import { writeFiles } from "./files.ts";
import { loadSpec, sampleRateOf } from "./load.ts";
import { MEND_OPTIONS, mendOptionsOf } from "./mend-options.ts";
import { print, printJson, warn } from "./output.ts";
import { progress } from "./progress.ts";

/** The output is replaced without asking, so a slip must not cost the user such a file. */
const NOT_A_SIGNAL = /\.(ya?ml|json|[cm]?[jt]s|[ch](pp)?|html?)$/i;

export function checkSignalName(out: string, command: string): void {
  if (NOT_A_SIGNAL.test(out)) {
    throw new InputError(
      `${out}: this names a spec or source code, and ${command} writes a signal: take .csv, .wav or .npy`,
    );
  }
}

export const SIGNAL_OUT_OPTION = {
  out: {
    ...textOption("The output: .csv, .wav, .npy, .wv, .iq.tar, .sigmf, or raw as .cf32, .cs8…"),
    alias: "o",
    demandOption: true,
  },
} as const;

function* samplesOf(
  chunks: Iterable<{ samples: Float64Array; progress: number }>,
  onProgress?: (done: number) => void,
): Generator<Float64Array> {
  for (const chunk of chunks) {
    yield chunk.samples;
    onProgress?.(chunk.progress);
  }
}

export const runCommand = defineCommand({
  usage: "run <spec> <input>",
  summary: "Put a signal through the emitted linearizer",
  options: (parser) =>
    specArguments(parser)
      .positional("input", {
        describe: "The linearizer's input: FILE for all its channels, or FILE:NAME",
        type: "string",
        demandOption: true,
      })
      // Without a count, yargs turns a lone "-" into an empty name.
      .nargs("input", 1)
      .options({
        ...SIGNAL_OUT_OPTION,
        loop: { describe: "Write one settled period of a waveform that is played in a loop", type: "boolean" },
        system: { describe: "Run the spec's system, and not its linearizer", type: "boolean" },
        snr: numberOption("--snr", "With --system: add noise, this many dB below the output"),
        seed: numberOption("--seed", "The seed of that noise (default: 1)"),
        reference: textOption("The cascade's input: report NMSE before and after"),
        align: { describe: "Find the reference's delay, and mend the capture as fit does", type: "boolean" },
        tone: { describe: "The input is a tone: report THD, SFDR, SINAD and ENOB", type: "boolean" },
        ...FULL_SCALE_OPTION,
        ...MEND_OPTIONS,
        ...FILE_OPTIONS,
        ...CHANNEL_OPTIONS,
        ...SET_OPTION,
        ...TYPE_OPTION,
        ...JSON_OPTION,
      })
      .example("$0 run a.yaml y.wav --out x.wav", "Linearize a capture")
      .example("$0 run a.yaml y.csv -o x.csv --reference u.csv", "Also report NMSE"),
  async perform(args) {
    checkSignalName(args.out, "run");
    const spec = await loadSpec(args);
    const { openSignal } = await import("../../files/index.ts");
    const { startRun } = await import("../../lab/measure/run.ts");
    const { encoderFor } = await import("../../files/write/index.ts");
    const { describeRun } = await import("../text/measurement.ts");
    const { signal: kind } = spec.model;
    const { format, type, align, bandwidth, spacing } = args;
    const open = (location: string) => openSignal(location, { kind, format, allChannels: true });
    const input = open(args.input);
    const reference = args.reference === undefined ? undefined : open(args.reference);
    const { channels: count } = input;
    if (reference && reference.channels !== count) {
      const counts = `the input has ${amount(count, "channel")}, and the reference ${reference.channels}`;
      throw new InputError(`${args.reference}: ${counts}\n  help: pick one of each, as in FILE:1`);
    }
    // Mending would give each channel a length of its own.
    if (align && count > 1) throw new InputError(`option --align takes one channel: pick it, as in ${args.input}:1`);
    const stated = { input: input.sampleRate, reference: reference?.sampleRate, spec: spec.model.sampleRate };
    const sampleRate = sampleRateOf(args["sample-rate"], stated);
    const encoder = encoderFor(args.out, { kind, count, sampleRate, format });
    const options = {
      loop: args.loop,
      system: args.system,
      snr: args.snr,
      seed: args.seed,
      tone: args.tone,
      fullScale: args["full-scale"],
      parameters: args.set,
      type,
      align,
      sampleRate,
      bandwidth,
      spacing,
      ...mendOptionsOf(args),
    };
    const meter = progress("silent");
    const entering = samplesOf(input.chunks(), (done) => meter.show(args.system ? "running" : "linearizing", done));
    const references = reference && splitChannels(samplesOf(reference.chunks()), count, kind);
    const runs = splitChannels(entering, count, kind).map((channel, k) => {
      // Each channel has noise of its own.
      const seed = k > 0 && args.snr !== undefined ? ((args.seed ?? 1) + k) >>> 0 : args.seed;
      return startRun(spec, { ...options, seed }, channel, references?.[k]);
    });

    let summaries!: RunSummary[];
    // The run is finished while the file is a draft, so that a bad reference leaves none.
    function* chunks(): Generator<string | Uint8Array> {
      if (encoder.header) yield encoder.header();
      for (const chunk of joinChannels(
        runs.map(({ output }) => output),
        kind,
      ))
        yield encoder.encode(chunk);
      summaries = runs.map((run) => run.finish());
      yield* encoder.end?.() ?? [];
    }
    const { pair } = encoder;
    const file = {
      path: pair?.data ?? args.out,
      chunks: chunks(),
      header: encoder.statesLength ? encoder.header : undefined,
    };
    const files = pair ? [file, { path: pair.description, chunks: [pair.text] }] : [file];
    await writeFiles(files, [args.spec, ...spec.files, ...input.files, ...(reference?.files ?? [])]).finally(
      meter.clear,
    );

    const aboutRuns = summaries.flatMap(({ warnings }, k) =>
      warnings.map((text) => (count > 1 ? `channel ${k + 1}: ${text}` : text)),
    );
    const warnings = [...input.warnings, ...(reference?.warnings ?? []), ...aboutRuns, ...encoder.warnings()];
    warn(warnings);
    const levels = encoder.levels?.();
    const names = files.map(({ path }) => path).join(" and ");
    const { samples, latency } = summaries[0]!;
    const whole = count > 1 ? { samples, latency, channels: summaries } : summaries[0]!;
    const described = summaries.map((summary, k) =>
      describeRun(
        { ...summary, levels, system: args.system },
        count > 1 ? `channel ${k + 1} of ${names}` : names,
        sampleRate,
      ),
    );
    if (args.json) printJson({ ...whole, levels, warnings });
    else for (const text of described) print(text);
  },
});
