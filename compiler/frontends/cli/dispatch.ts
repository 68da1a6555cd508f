/** From arguments to a command. Each command imports the compiler only when it runs. */
import { readFileSync } from "node:fs";
import yargs from "yargs";
import type { Argv } from "yargs";
import { inPackage } from "../../files/package.ts";
import { InputError } from "../../messages/errors.ts";
import { quote, suggest } from "../../messages/wording.ts";
import { calibrateCommand } from "./calibrate.ts";
import { checkCommand } from "./check.ts";
import type { Work } from "./command.ts";
import { compileCommand } from "./compile.ts";
import { directCommand } from "./direct.ts";
import { explainCommand } from "./explain.ts";
import { exportCommand } from "./export.ts";
import { fitCommand } from "./fit.ts";
import { initCommand } from "./init.ts";
import { measureCommand } from "./measure.ts";
import { reportCommand } from "./report.ts";
import { runCommand } from "./run.ts";
import { simulateCommand } from "./simulate.ts";
import { stimulusCommand } from "./stimulus.ts";

const COMMANDS = [
  initCommand,
  stimulusCommand,
  fitCommand,
  calibrateCommand,
  directCommand,
  checkCommand,
  explainCommand,
  simulateCommand,
  reportCommand,
  compileCommand,
  runCommand,
  measureCommand,
  exportCommand,
];
const MAX_WIDTH = 100;

const { version } = JSON.parse(readFileSync(inPackage("package.json"), "utf8")) as { version: string };

const nameOf = ({ usage }: { usage: string }): string => usage.split(" ")[0]!;

function unknown(kind: string, word: string, known: readonly string[]): string {
  return [`unknown ${kind} ${quote(word)}`, suggest(word, known)].filter(Boolean).join(": ");
}

/** A mistyped option is the likely cause of whatever else yargs finds, such as a required one that is missing. */
function mistypedOption(args: readonly string[], parser: Argv): string | undefined {
  const { key } = (parser as Argv & { getOptions(): { key: object } }).getOptions();
  const flags = Object.keys(key).map((name) => (name.length > 1 ? `--${name}` : `-${name}`));
  const written = args.map((arg) => arg.split("=")[0]!).find((arg) => /^--?[a-z]/i.test(arg) && !flags.includes(arg));
  return written && unknown("option", written, flags);
}

function usageError(message: string, args: readonly string[], parser: Argv): InputError {
  const [first = ""] = args;
  const command = COMMANDS.find((candidate) => nameOf(candidate) === first);
  const isUnknown = !command && /^[^-]/.test(first);
  const said = first === "stimulus" ? message.replace(/^a file name is missing.*/, "name the kind of signal") : message;
  const cause = isUnknown ? unknown("command", first, COMMANDS.map(nameOf)) : (mistypedOption(args, parser) ?? said);
  const help = command
    ? `the form is \`volterrac ${command.usage}\`; \`volterrac ${first} --help\` lists the options`
    : `the commands are ${COMMANDS.map(nameOf).join(", ")}; \`volterrac --help\` describes them`;
  return new InputError(`volterrac: ${cause}\n  help: ${help}`);
}

export async function dispatch(given: readonly string[]): Promise<void> {
  const args = given[0] === "help" ? [...given.slice(1), "--help"] : given;
  const wantsHelp = args.includes("--help") || args.includes("-h");
  const parser = yargs(args)
    .scriptName("volterrac")
    .locale("en")
    .parserConfiguration({ "boolean-negation": false, "camel-case-expansion": false, "dot-notation": false })
    .updateStrings({
      "Missing required argument: %s": { one: "--%s is required", other: "these options are required: %s" },
      "Not enough arguments following: %s": "--%s needs a value",
      "Not enough non-option arguments: got %s, need at least %s": {
        one: "a file name is missing: %s given, %s needed",
        other: "a file name is missing: %s given, %s needed",
      },
      "Unknown argument: %s": { one: "unexpected argument: %s", other: "unexpected arguments: %s" },
    } as unknown as Record<string, string>)
    .usage("$0 <command>\n\nCompiles a Volterra model into a linearizer in TypeScript, JavaScript or C.")
    .example("$0 init amplifier.yaml", "Start a spec")
    .example("$0 fit in.csv out.csv -o amplifier.yaml", "Or fit one to a capture")
    .example("$0 compile amplifier.yaml --out src", "Write src/amplifier.ts")
    .epilogue("Exit status: 0 done, 1 a check said no, 2 bad input or usage.")
    .demandCommand(1, "name a command")
    .strict()
    .version(version)
    .alias("help", "h")
    // yargs lays the help out before every command, and wrapping is the slow part of that.
    .wrap(wantsHelp ? Math.min(MAX_WIDTH, process.stdout.columns || MAX_WIDTH) : null)
    .exitProcess(false)
    .fail((message: string | null, error) => {
      throw message ? usageError(message, args, parser) : error;
    });
  // The work waits until yargs is done: around an asynchronous handler, it lays out the whole help in advance.
  let chosen: Work | undefined;
  for (const command of COMMANDS) command.addTo(parser, (work) => (chosen = work));
  parser.parseSync();
  await chosen?.();
}
