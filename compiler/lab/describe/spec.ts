/** The one writer of specs. */
import { Document, isCollection, isMap, isScalar, visit } from "yaml";
import type { Pair, Scalar } from "yaml";
import { fill } from "../../messages/wording.ts";
import { specOf } from "../models/draft.ts";
import type { Draft } from "../models/draft.ts";
import type { FitOptions } from "../options.ts";

export interface WrittenSpec {
  readonly spec: string;
  /** What the spec names, to be written beside it. Empty without `tapsFile`. */
  readonly files: readonly { readonly name: string; readonly text: string }[];
}

/** The short keys come first, and the long lists last. */
const LAST = ["parameters", "signals", "kernels", "start", "outputFilter"];
/** These hold an item on each line. All else that is a list or a mapping takes one line. */
const IN_LINES = new Set(["parameters", "signals", "kernels", "start", "terms", "envelopeTable", "curve"]);
/** A filter with more taps would not fit on two lines. */
const MOST_LISTED = 16;

/** A spec, or some of its keys, as YAML. `comments` go by the path of a key. */
export function yamlOf(keys: object, comments: Readonly<Record<string, string>> = {}): string {
  const document = new Document(keys, { aliasDuplicateObjects: false });
  visit(document, {
    Collection(_, node, path) {
      const key = (path.findLast((each) => "key" in each) as Pair<Scalar> | undefined)?.key.value as string | undefined;
      const isEntry = isMap(node) && (key === "kernels" || key === "start");
      node.flow = key !== undefined && !isEntry && !(IN_LINES.has(key) && "key" in path.at(-1)!);
    },
  });
  for (const [path, comment] of Object.entries(comments)) {
    const node = document.getIn(path.split("."), true);
    if (isCollection(node) && !node.flow) node.commentBefore = ` ${comment}`;
    else if (isCollection(node) || isScalar(node)) node.comment = ` ${comment}`;
  }
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}

/** `notes` open the file as a comment. A model has one long filter at most, which goes into the `tapsFile`. */
export function writeSpec(
  draft: Draft,
  notes: readonly string[],
  { name, sampleRate, tapsFile }: Pick<FitOptions, "name" | "sampleRate" | "tapsFile">,
): WrittenSpec {
  const files: { name: string; text: string }[] = [];
  const { kernels, ...rest } = specOf(draft);
  const shortened = JSON.parse(JSON.stringify(kernels), (key, value) => {
    if (key !== "b" || tapsFile === undefined || value.length <= MOST_LISTED) return value;
    const text = `${value.join("\n")}\n`;
    if (files.length === 0) files.push({ name: tapsFile, text });
    return text === files[0]!.text ? { file: tapsFile } : value;
  });
  const keys = Object.entries({ name, sampleRate, ...rest, kernels: shortened });
  const sorted = keys.toSorted(([a], [b]) => LAST.indexOf(a) - LAST.indexOf(b));
  const head = notes.flatMap((note) => fill(note.split(" ")).map((line) => `# ${line}\n`));
  return { spec: head.join("") + yamlOf(Object.fromEntries(sorted), draft.system.comments), files };
}
