/** The shape of a command, and the options that several commands share. */
import type { ArgumentsCamelCase, Argv } from "yargs";
import type { NumberType } from "../../passes/program/number-type.ts";
import type { RawFormat } from "../../files/index.ts";
import { InputError } from "../../messages/errors.ts";
import { quote } from "../../messages/wording.ts";
import { METHODS } from "../../passes/spec/model.ts";
import type { Method, Mode } from "../../passes/spec/model.ts";
import { CORES } from "../../passes/emit/c/cores.ts";
import type { Core } from "../../passes/emit/c/cores.ts";

type Given = string | string[];

export type Work = () => void | Promise<void>;

export interface Command {
  /** The name, then the positional arguments. */
  readonly usage: string;
  /** Registers the command. If the arguments select it, `choose` is called with the function that runs it. */
  addTo(parser: Argv, choose: (work: Work) => void): void;
}

export function defineCommand<Arguments>(definition: {
  usage: string;
  summary: string;
  options: (parser: Argv) => Argv<Arguments>;
  perform: (args: ArgumentsCamelCase<Arguments>) => void | Promise<void>;
}): Command {
  const { usage, summary, options, perform } = definition;
  return {
    usage,
    addTo: (parser, choose) => void parser.command(usage, summary, options, (args) => choose(() => perform(args))),
  };
}

/** An option with a value. `read` gets the values of all its occurrences. */
export function option<Value>(describe: string, read: (values: string[]) => Value) {
  return { describe, type: "string", requiresArg: true, coerce: (given: Given) => read([given].flat()) } as const;
}

/** The last occurrence counts. The API refuses a word that is not among the choices. */
export function textOption<Text extends string = string>(describe: string) {
  return option(describe, (values) => values.at(-1) as Text);
}

function numberOf(text: string, flag: string): number {
  if (text.trim() !== "" && Number.isFinite(Number(text))) return Number(text);
  throw new InputError(`${flag} needs a number, not ${quote(text)}`);
}

export function numberOption(flag: string, describe: string) {
  return option(describe, (values) => numberOf(values.at(-1)!, flag));
}

/** Numbers with commas between them. */
export function numbersOption(flag: string, describe: string) {
  return option(describe, (values) =>
    values
      .at(-1)!
      .split(",")
      .map((text) => numberOf(text, flag)),
  );
}

function assignmentOf(text: string): [string, number] {
  const [, name, value] = /^\s*([^=]*[^=\s])\s*=(.*)$/.exec(text) ?? [];
  if (name === undefined) throw new InputError(`--set needs NAME=VALUE, not ${quote(text)}`);
  return [name, numberOf(value!, `--set ${name}`)];
}

export const JSON_OPTION = { json: { describe: "Print the result as JSON", type: "boolean" } } as const;

export const TYPE_OPTION = {
  type: textOption<NumberType>("The type of the samples: f64 (default), f32, q15, q31 or fpga"),
};

export const SAMPLES_PER_CLOCK_OPTION = {
  "samples-per-clock": numberOption("--samples-per-clock", "The samples in a beat of Verilog: 1 (default), 2, 4 or 8"),
};

export const CORE_OPTION = {
  core: textOption<Core>(`The kind of core that C is for: ${CORES.join(", ")}`),
} as const;

export const BLOCK_SIZE_OPTION = {
  "block-size": numberOption("--block-size", "The samples that C works on at a time, 1 to 4096"),
};

export const LOOP_OPTIONS = {
  blocks: numberOption("--blocks", "With tracking and --system: the blocks of 1,024 samples to run (default: 100)"),
  snr: numberOption("--snr", "With tracking and --system: add noise to the feedback, this many dB below it"),
};

export const SET_OPTION = {
  set: option("NAME=VALUE for a parameter with a range; may be repeated", (values) =>
    Object.fromEntries(values.map(assignmentOf)),
  ),
};

export const FILE_OPTIONS = {
  format: textOption<RawFormat>("The samples of a raw file whose name does not tell: cf32, cs16, f32…"),
  "sample-rate": numberOption("--sample-rate", "In Hz, in place of what the files say"),
};

export const CHANNEL_OPTIONS = {
  bandwidth: numberOption("--bandwidth", "The channel's width in Hz: also report ACPR"),
  spacing: numberOption("--spacing", "The offset of the adjacent channels in Hz (default: the bandwidth)"),
};

export const FULL_SCALE_OPTION = {
  "full-scale": numberOption("--full-scale", "The range that ENOB refers to, such as 4096 (default: the tone's)"),
};

export const TEST_TONE_OPTIONS = {
  tone: numberOption("--tone", "Use a tone, in Hz or below 0.5 in parts of the rate: THD, SFDR, SINAD, ENOB"),
  ...FULL_SCALE_OPTION,
};

export const CHOICE_OPTIONS = {
  budget: numberOption("--budget", "The most real multiplies per sample (default: as many as pay)"),
  certified: { describe: "Only a linearizer with a proof will do, whatever it costs", type: "boolean" },
} as const;

export const MODE_OPTION = { mode: textOption<Mode>("post (after the system) or pre (before it)") };

const OVERRIDES = {
  ...MODE_OPTION,
  method: textOption<Method>(METHODS.join(", ")),
  iterations: option("The number of iterations, or auto", (values) =>
    values.at(-1) === "auto" ? ("auto" as const) : numberOf(values.at(-1)!, "--iterations"),
  ),
  "input-bound": numberOption("--input-bound", "The largest magnitude of a sample that enters the cascade"),
  "rounding-snr": numberOption("--rounding-snr", "The dB against f64 that q15 or fpga is to keep: more costs more"),
};

/** The spec's file, and the options that stand in for its keys. */
export function specArguments(parser: Argv) {
  return parser
    .positional("spec", { describe: "The spec, in YAML or JSON", type: "string", demandOption: true })
    .options(OVERRIDES)
    .group(Object.keys(OVERRIDES), "In place of the spec's values:");
}
