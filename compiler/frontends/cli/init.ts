import { readFileSync } from "node:fs";
import { inPackage } from "../../files/package.ts";
import { InputError } from "../../messages/errors.ts";
import { defineCommand, textOption } from "./command.ts";
import { readExisting, writeFiles } from "./files.ts";
import { print } from "./output.ts";
import { checkNothingLost } from "./replace.ts";

const STARTER = inPackage("templates/starter.yaml");

export const initCommand = defineCommand({
  usage: "init [out]",
  summary: "Write a commented starter spec, or copy an example",
  options: (parser) =>
    parser
      .positional("out", textOption("The file or folder to write (default: linearizer.yaml, or the example's name)"))
      .nargs("out", 1)
      .options({
        example: textOption("Copy this example: a spec such as rf, or a project such as firmware"),
        force: { describe: "Replace a file that exists", type: "boolean" },
      })
      .example("$0 init amplifier.yaml", "Start a spec whose code is named after the amplifier")
      .example("$0 init --example firmware", "Copy a project for a Cortex-M"),
  async perform({ out: given, example, force }) {
    if (example !== undefined) {
      const { exampleFiles } = await import("./example.ts");
      const { files, next } = await exampleFiles(example, given);
      if (!force) checkNothingLost(files);
      await writeFiles(files, []);
      print([...files.map(({ path }) => `wrote ${path}`), `next: ${next}`].join("\n"));
      return;
    }
    const out = given ?? "linearizer.yaml";
    if (!force && readExisting(out)) {
      throw new InputError(`${out}: the file exists already\n  help: name another file, or replace it with --force`);
    }
    const { specFile } = await import("./draft.ts");
    await writeFiles([{ path: out, chunks: [await specFile(out, readFileSync(STARTER, "utf8"))] }], []);
    print(`wrote ${out}\nnext: put your model in it, then try \`volterrac check\`, \`simulate\` and \`compile\` on it`);
  },
});
