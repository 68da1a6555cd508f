/** Puts a direct form into the text of a spec, and leaves the rest of it as its author wrote it. */
import { isMap, isNode, isScalar, parseDocument } from "yaml";
import type { Spec } from "../../passes/spec/read.ts";
import { yamlOf } from "./spec.ts";

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Replaces a key of a mapping in block style, or adds it at the end. Without `lines`, the key goes. */
function withKey(text: string, name: string, lines: readonly string[] | undefined): string {
  const { contents } = parseDocument(text);
  if (!isMap(contents)) throw new Error("a spec that was read is a mapping");
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const indent = /[ ]*$/.exec(text.slice(0, contents.range[0]))![0];
  const entry = lines?.join(newline + indent) ?? "";
  const pair = contents.items.find(({ key }) => isScalar(key) && key.value === name);
  if (pair && isNode(pair.value)) {
    const end = text.slice(0, pair.value.range[1]).trimEnd().length;
    return text.slice(0, pair.key.range[0]) + entry + text.slice(end);
  }
  if (!lines) return text;
  const marker = /^\.\.\.\s*$/m.exec(text.slice(contents.range[1]));
  const end = marker ? contents.range[1] + marker.index : text.length;
  const before = text.slice(0, end);
  return `${before}${before.endsWith("\n") ? "" : newline}${indent}${entry}${newline}${text.slice(end)}`;
}

/** `accuracy` goes, since it only serves to choose the iterations. */
export function withStart(
  text: string,
  { iterations, relaxation, start }: Pick<Spec, "iterations" | "relaxation" | "start">,
): string {
  const document = parseDocument(text);
  const changes = Object.entries({ accuracy: undefined, iterations, ...(relaxation && { relaxation }), start });
  if (isMap(document.contents) && !document.contents.flow) {
    const linesOf = (key: string, value: unknown): string[] =>
      yamlOf({ [key]: value })
        .trimEnd()
        .split("\n");
    return changes.reduce(
      (edited, [key, value]) => withKey(edited, key, value === undefined ? undefined : linesOf(key, value)),
      text,
    );
  }
  for (const [key, value] of changes) {
    if (value === undefined) document.delete(key);
    else document.set(key, value);
  }
  return isJson(text) ? `${JSON.stringify(document, undefined, 2)}\n` : document.toString();
}
