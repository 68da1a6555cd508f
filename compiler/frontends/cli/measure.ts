import type { SignalKind } from "../../math/algebra/monomial.ts";
import { InputError } from "../../messages/errors.ts";
import { CHANNEL_OPTIONS, FILE_OPTIONS, FULL_SCALE_OPTION, JSON_OPTION, defineCommand, textOption } from "./command.ts";
import { checkWritable, writeFiles } from "./files.ts";
import { sampleRateOf } from "./load.ts";
import { MEND_OPTIONS, mendOptionsOf } from "./mend-options.ts";
import { isStandardOutput, print, printJson, warn } from "./output.ts";
import { checkReplaceable, FORCE_OPTION } from "./replace.ts";
import { GENERATOR } from "./report.ts";

/** Names the file in what its samples are refused for. */
function about<Result>(file: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${file}: ${error.message}`, { cause: error }) : error;
  }
}

export const measureCommand = defineCommand({
  usage: "measure <captures..>",
  summary: "Give the figures of captures as they are: NMSE, EVM, ACPR, THD",
  options: (parser) =>
    parser
      .positional("captures", { describe: "FILE or FILE:NAME", type: "string", array: true, demandOption: true })
      .options({
        reference: textOption("The signal that was wanted: also report NMSE and EVM"),
        out: { ...textOption("An HTML page with the spectra, AM/AM and AM/PM"), alias: "o" },
        signal: textOption<SignalKind>("real or complex (default: what the files hold)"),
        ...CHANNEL_OPTIONS,
        ...FULL_SCALE_OPTION,
        ...MEND_OPTIONS,
        ...FILE_OPTIONS,
        ...JSON_OPTION,
        ...FORCE_OPTION,
      })
      .example("$0 measure tone.wav", "THD and SINAD")
      .example("$0 measure y0.npy y1.npy --reference x.npy", "Two rounds, side by side"),
  async perform(args) {
    const { out, format, bandwidth, spacing } = args;
    if (out !== undefined && !isStandardOutput(out) && !/\.html?$/i.test(out))
      throw new InputError(`${out}: measure writes a page: take a name in .html, or --json for the figures`);
    const { readSignal } = await import("../../files/index.ts");
    const { settingsOf } = await import("../../lab/options.ts");
    const { channelOf } = await import("../../lab/measure/acpr.ts");
    const { observeCapture } = await import("../../lab/measure/capture.ts");
    const { describeCaptures } = await import("../text/captures.ts");
    const kind = args.signal === undefined ? undefined : settingsOf({ signal: args.signal }).signal;
    const names = [...args.captures, ...(args.reference === undefined ? [] : [args.reference])];
    const files = names.map((name) => ({ ...readSignal(name, { kind, format }), name }));
    const first = files[0]!;
    const odd = files.find((file) => file.kind !== first.kind);
    if (odd) {
      throw new InputError(
        `${first.name} holds a ${first.kind} signal, and ${odd.name} a ${odd.kind} one\n` +
          "  help: all must be of one kind; FILE:NAME picks a column or a variable",
      );
    }
    const sources = files.flatMap((file) => file.files);
    if (out !== undefined) {
      checkWritable(out, sources);
      if (!args.force) checkReplaceable([{ path: out, isOurs: (text) => text.includes(GENERATOR) }]);
    }
    const stated = Object.fromEntries(files.map((file) => [`file ${file.name}`, file.sampleRate]));
    const sampleRate = sampleRateOf(args["sample-rate"], stated);
    const options = {
      signal: first.kind,
      reference: files[args.captures.length]?.signal,
      sampleRate,
      bandwidth,
      spacing,
      fullScale: args["full-scale"],
      ...mendOptionsOf(args),
    };
    // A bad channel is no one file's fault.
    channelOf(options);
    warn([...new Set(files.flatMap((file) => file.warnings))]);
    const observed = args.captures.map((file, k) => ({
      ...about(file, () => observeCapture(files[k]!.signal, options)),
      file,
    }));
    if (out !== undefined) {
      const { capturesPage } = await import("../report/captures.ts");
      await writeFiles([{ path: out, chunks: [capturesPage(observed, options)] }], sources);
    }
    const captures = observed.map(({ file, figures }) => ({ file, ...figures }));
    warn(captures.flatMap(({ file, warnings }) => warnings.map((text) => `${file}: ${text}`)));
    if (args.json) printJson({ ...(captures.length === 1 && captures[0]), captures });
    else print(describeCaptures(captures, sampleRate) + (out === undefined ? "" : `\n\nwrote ${out}`));
  },
});
