/** The package's examples, as files that work in another place. */
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { inPackage } from "../../files/package.ts";
import { InputError } from "../../messages/errors.ts";
import { quote, suggest } from "../../messages/wording.ts";
import { specFile } from "./draft.ts";

const PACKAGE = fileURLToPath(inPackage(""));
const EXAMPLES = join(PACKAGE, "examples");
/** What trying an example in its place leaves there. */
const LEFT_OVER = /^(build|dist|node_modules|package-lock\.json)$/;
/** A folder of another example, which a copy takes along. */
const BORROWED = /\}\/\.\.\/(\w+)\/(\w+)/g;

interface Copy {
  readonly path: string;
  readonly chunks: readonly string[];
}

const stem = (entry: string): string => entry.replace(/\.\w+$/, "");

/** The package as a project in `folder` has it: its own node_modules/volterrac outlasts a store's folder. */
function packageSeenFrom(folder: string): string {
  const installed = join(folder, "node_modules/volterrac");
  if (existsSync(installed)) return installed;
  return dirname(folder) === folder ? PACKAGE : packageSeenFrom(dirname(folder));
}

/** In the package, `../..` leads from an example's folder to the root. */
function copyFolder(from: string, to: string): Copy[] {
  const root = relative(to, packageSeenFrom(resolve(to))).replaceAll(sep, "/");
  const copies = readdirSync(from, { withFileTypes: true }).flatMap((entry): Copy[] => {
    const [source, path] = [join(from, entry.name), join(to, entry.name)];
    if (LEFT_OVER.test(entry.name)) return [];
    if (entry.isDirectory()) return copyFolder(source, path);
    const text = readFileSync(source, "utf8");
    const borrowed = [...text.matchAll(BORROWED)].flatMap(([, example, folder]) =>
      copyFolder(join(EXAMPLES, example!, folder!), join(to, folder!)),
    );
    const moved = text
      .replaceAll(BORROWED, "}/$2")
      .replaceAll(/\]\(\.\.\/(?=\w)/g, "](../../examples/")
      .replaceAll(/\.\.\/\.\.(?<=(?:DIR\}\/|file:|\]\().{5})/g, () => root);
    return [{ path, chunks: [moved] }, ...borrowed];
  });
  return [...new Map(copies.map((copy) => [copy.path, copy])).values()];
}

/** The copy's files, and the step that follows. A spec comes with the data files that it names. */
export async function exampleFiles(name: string, out?: string): Promise<{ files: Copy[]; next: string }> {
  const entries = readdirSync(EXAMPLES).filter((entry) => !/^\.|\.md$|-input\./.test(entry));
  const entry = entries.find((candidate) => candidate === name || stem(candidate) === name);
  if (entry === undefined) {
    const cause = [`there is no example ${quote(name)}`, suggest(name, entries.map(stem))].filter(Boolean).join(": ");
    throw new InputError(`${cause}\n  help: the examples are ${entries.map(stem).join(", ")}`);
  }
  const [source, path] = [join(EXAMPLES, entry), out ?? entry];
  if (statSync(source).isDirectory()) {
    const files = copyFolder(source, path);
    const hasGuide = files.some((file) => basename(file.path) === "README.md");
    return {
      files,
      next: hasGuide ? `follow ${join(path, "README.md")}` : `in ${path}, run \`npm install\` and \`npm run dev\``,
    };
  }
  const text = readFileSync(source, "utf8");
  if (!entry.endsWith(".yaml"))
    return { files: [{ path, chunks: [text] }], next: "try `volterrac fit` on two of its columns" };
  const data = readdirSync(EXAMPLES)
    .filter((other) => other.endsWith(".csv") && (text.includes(other) || other === `${stem(entry)}-input.csv`))
    .map((other) => ({ path: join(dirname(path), other), chunks: [readFileSync(join(EXAMPLES, other), "utf8")] }));
  const spec = await specFile(path, text.replace(/^# yaml-language-server:.*\n/, ""));
  return {
    files: [{ path, chunks: [spec] }, ...data],
    next: "try `volterrac check`, `simulate` and `compile` on the spec",
  };
}
