import { basename, dirname, extname, join } from "node:path";
import { SEEMS_TIMES } from "../../files/columns.ts";
import type { OnMissing, RawFormat } from "../../files/index.ts";
import { EVEN_ROWS } from "../../files/text/spacing.ts";
import type { Fit } from "../../lab/fit.ts";
import type { FitOptions } from "../../lab/options.ts";
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { InputError } from "../../messages/errors.ts";
import { quote } from "../../messages/wording.ts";
import { stemOf } from "../../passes/spec/name.ts";
import {
  CHANNEL_OPTIONS,
  CHOICE_OPTIONS,
  defineCommand,
  FILE_OPTIONS,
  JSON_OPTION,
  MODE_OPTION,
  numberOption,
  textOption,
} from "./command.ts";
import { checkWritable, writeFiles } from "./files.ts";
import { type Gap, gapWarnings, refuseGap, withoutGaps } from "./gaps.ts";
import { loadSpec, sampleRateOf } from "./load.ts";
import { MEND_OPTIONS, mendOptionsOf } from "./mend-options.ts";
import { isStandardOutput, print, printJson, warn } from "./output.ts";
import { progress } from "./progress.ts";
import { checkReplaceable, FORCE_OPTION } from "./replace.ts";

const SEARCH = {
  track: { describe: "Write a spec with a tracker, whose terms can follow a drift", type: "boolean" as const },
  terms: numberOption("--terms", "The most terms that the model may have (default: 40)"),
  period: numberOption("--period", "The samples after which a time-varying system repeats"),
  order: numberOption("--order", "The highest order of a term (default: 9, and 13 in a direct form)"),
  memory: numberOption("--memory", "The most samples by which a term lags the main tap (default: 64)"),
  "look-ahead": numberOption("--look-ahead", "The most by which one leads it, which costs latency (default: 6)"),
  "max-delay": numberOption("--max-delay", "The largest delay between the files (default: a quarter of the shorter)"),
};

async function loadCapture(
  args: { input: string; output: string; signal?: SignalKind; format?: RawFormat },
  onMissing?: OnMissing,
) {
  const { readSignal } = await import("../../files/index.ts");
  const { settingsOf } = await import("../../lab/options.ts");
  const kind = args.signal === undefined ? undefined : settingsOf({ signal: args.signal }).signal;
  const read = (location: string) => readSignal(location, { kind, format: args.format, onMissing });
  const [input, output] = [read(args.input), read(args.output)];
  if (input.kind === output.kind) return { input, output };
  throw new InputError(
    `${args.input} holds a ${input.kind} signal, and ${args.output} a ${output.kind} one\n` +
      "  help: both must be of one kind; FILE:NAME picks a column or a variable",
  );
}

async function loadMore(args: { more?: string[]; signal?: SignalKind; format?: RawFormat }, kind: SignalKind) {
  const { more = [] } = args;
  if (more.length % 2 !== 0)
    throw new InputError(`${more.at(-1)} has no output\n  help: captures come in pairs: INPUT OUTPUT [INPUT OUTPUT…]`);
  const inputs = more.filter((_, k) => k % 2 === 0);
  const pairs = await Promise.all(inputs.map((input, k) => loadCapture({ ...args, input, output: more[2 * k + 1]! })));
  const odd = pairs.findIndex(({ input }) => input.kind !== kind);
  if (odd < 0) return pairs;
  throw new InputError(`${inputs[odd]} holds a ${pairs[odd]!.input.kind} signal, and the first capture a ${kind} one`);
}

async function loadParameter(option: string | undefined, format: RawFormat | undefined, onMissing?: OnMissing) {
  if (option === undefined) return undefined;
  const [, name, location] = /^([^=]+)=(.+)$/s.exec(option) ?? [];
  if (name === undefined || location === undefined) {
    throw new InputError(`option --parameter takes NAME=FILE, such as temperature=table.csv:T, not ${quote(option)}`);
  }
  const { readSignal } = await import("../../files/index.ts");
  const { signal: values, files, warnings } = readSignal(location, { kind: "real", format, onMissing });
  return { name, values, files, warnings };
}

export const fitCommand = defineCommand({
  usage: "fit <input> <output> [more..]",
  summary: "Fit a spec to a capture of a system, or to a calibration table",
  options: (parser) =>
    parser
      .positional("input", {
        describe: "What entered the system: FILE or FILE:NAME",
        type: "string",
        demandOption: true,
      })
      .positional("output", { describe: "What left it", type: "string", demandOption: true })
      .positional("more", {
        describe: "Further pairs of INPUT OUTPUT, of the same system",
        type: "string",
        array: true,
      })
      .nargs({ input: 1, output: 1 })
      .options({
        out: { ...textOption("The spec to write: YAML, or JSON for a name in .json"), alias: "o", demandOption: true },
        ...MODE_OPTION,
        signal: textOption<SignalKind>("real or complex (default: what the files hold)"),
        ...CHOICE_OPTIONS,
        target: textOption<FitOptions["target"] & string>(
          "auto (default), a flat gain, or linear to keep the response",
        ),
        from: textOption("The spec of the round before: keeps its mode, target, inputBound and limit"),
        gain: numberOption("--gain", "The magnitude of the target's gain"),
        limit: numberOption("--limit", "The linearizer's largest output: for pre, the largest drive"),
        rows: textOption<FitOptions["rows"] & string>("auto (default), a calibration table, or a time series"),
        parameter: textOption("NAME=FILE: a third column of a table, such as a temperature"),
        ...MEND_OPTIONS,
        ...FILE_OPTIONS,
        ...CHANNEL_OPTIONS,
        ...JSON_OPTION,
        ...FORCE_OPTION,
        ...SEARCH,
      })
      .group(Object.keys(SEARCH), "The search:")
      .example("$0 fit in.csv out.csv -o amp.yaml", "A model for a post-linearizer")
      .example("$0 fit pa.mat:x pa.mat:y -o pa.yaml --mode pre", "A predistorter, from two variables")
      .example("$0 fit in.csv out.csv -o amp.yaml --budget 100", "The best within 100 multiplies")
      .example("$0 fit x0.npy y0.npy x1.npy y1.npy --from pa.yaml -o pa.yaml", "The next round")
      .example("$0 fit sweep.wav mic.wav -o speaker.yaml --mode pre", "A loudspeaker that keeps its sound")
      .example("$0 fit cal.csv:kPa cal.csv:volts -o sensor.yaml", "A sensor, from its table")
      .example("$0 fit u.npy y.npy -o adc.yaml --period 4", "Four interleaved converters"),
  async perform(args) {
    const gaps: Gap[] = [];
    const onMissing = (gap: Gap): void => void gaps.push(gap);
    const { input, output } = await loadCapture(args, onMissing);
    const more = await loadMore(args, input.kind);
    const from = args.from === undefined ? undefined : await loadSpec({ spec: args.from });
    const signals = [input, output, ...more.flatMap((pair) => [pair.input, pair.output])];
    const parameter = await loadParameter(args.parameter, args.format, onMissing);
    if (gaps[0] && (input.kind === "complex" || more.length > 0)) refuseGap(gaps[0]);
    const [entered, left, values] = withoutGaps(
      [input.signal, output.signal, ...(parameter ? [parameter.values] : [])],
      gaps,
    );
    const inputs = [...signals.flatMap((one) => one.files), ...(parameter?.files ?? [])];
    const aboutFiles = [...new Set([...signals.flatMap((one) => one.warnings), ...(parameter?.warnings ?? [])])];
    // A column that looks like times matters only if the rows turn out to be a time series.
    const aboutTimes = aboutFiles.filter((warning) => warning.endsWith(EVEN_ROWS) || warning.endsWith(SEEMS_TIMES));
    warn(aboutFiles.filter((warning) => !aboutTimes.includes(warning)));
    checkWritable(args.out, inputs);
    const { isJsonName, isUnedited, sealed, specFile } = await import("./draft.ts");
    const protect = (isOurs: (text: string) => boolean, path = args.out): void => {
      if (!args.force) checkReplaceable([{ path, isOurs }], "it may hold edits that a fit would lose");
    };
    // JSON has no comment to hold a checksum, so only the result can tell that nothing is lost.
    if (!isJsonName(args.out)) protect(isUnedited);
    const { fit } = await import("../../lab/fit.ts");
    const { describeFit } = await import("../text/fit.ts");
    const { mode, terms, period, order, memory, "look-ahead": lookAhead, "max-delay": maxDelay } = args;
    const { budget, target, certified, gain, limit, bandwidth, spacing } = args;
    const name = stemOf(isStandardOutput(args.out) ? undefined : basename(args.out));
    const rates = signals.map((one, k) => [
      `${k % 2 ? "output" : "input"}${k < 2 ? "" : ` of capture ${(k >> 1) + 1}`}`,
      one.sampleRate,
    ]);
    const sampleRate = sampleRateOf(args["sample-rate"], Object.fromEntries(rates));
    const options = { name, signal: input.kind, mode, terms, period, order, memory, lookAhead, maxDelay, sampleRate };
    // A spec on standard output has no folder, so it lists its taps.
    const tapsFile = isStandardOutput(args.out)
      ? undefined
      : `${basename(args.out, extname(args.out)).replaceAll(":", "-")}.taps.csv`;
    const meter = progress("stages");
    let result: Fit;
    try {
      result = fit(entered!, left!, {
        ...options,
        ...mendOptionsOf(args),
        captures: more.map((pair) => ({ input: pair.input.signal, output: pair.output.signal })),
        from,
        gain,
        limit,
        bandwidth,
        spacing,
        budget,
        target,
        certified,
        track: args.track,
        rows: args.rows,
        parameter: parameter && { ...parameter, values: values! },
        tapsFile,
        onProgress: meter.show,
      });
    } catch (error) {
      warn([...gapWarnings(gaps), ...aboutTimes]);
      throw error;
    } finally {
      meter.clear();
    }
    if (gaps[0] && !result.table) refuseGap(gaps[0]);
    const { spec, files, ...summary } = result;
    const content = await specFile(args.out, sealed(spec));
    protect((text) => text === content || isUnedited(text));
    const beside = files.map((file) => ({ path: join(dirname(args.out), file.name), chunks: [sealed(file.text)] }));
    for (const { path } of beside) protect(isUnedited, path);
    await writeFiles([...beside, { path: args.out, chunks: [content] }], inputs);
    const written = beside.map(({ path }) => path);
    warn([...(result.table ? gapWarnings(gaps) : aboutTimes), ...result.warnings]);
    if (args.json) printJson({ ...summary, target: result.keepsResponse ? "linear" : result.target, files: written });
    else print(describeFit(result, { signal: input.kind, sampleRate }, { ...args, beside: written }));
  },
});
