/** From the text of a spec, YAML or JSON, to plain values that can be traced back to it. */
import { MAX_NESTING, MAX_YAML_ITEMS } from "./limits.ts";
import { TextFault } from "./problems.ts";
import type { Place } from "./problems.ts";
import { findRuns, mask } from "./runs.ts";
import { Values } from "./tree.ts";
import { parseTree } from "./yaml.ts";

export interface Document {
  /** Undefined where the syntax is broken. */
  readonly value: unknown;
  readonly faults: readonly TextFault[];
  offsetOf(place: Place): number | undefined;
}

/** In a larger JSON text, a problem is told by its path: finding its line would take seconds. */
const MAX_LOCATED_ITEMS = 100_000;
const MAX_LOCATED_LENGTH = 8e6;

const DEEP_JSON = new RegExp(String.raw`(?:\[\s*){${MAX_NESTING}}`);

function broken(faults: readonly TextFault[]): Document {
  return { value: undefined, faults, offsetOf: () => undefined };
}

function parseYaml(text: string, maxItems: number): Document {
  try {
    for (let runs = findRuns(text); ;) {
      const masked = mask(text, runs);
      const { root, faults } = parseTree(masked, maxItems);
      if (faults.length > 0) return broken(faults);
      const values = new Values(root, masked);
      if (values.usedRuns.size === runs.length) return values;
      runs = runs.filter((run) => values.usedRuns.has(run));
    }
  } catch (error) {
    if (error instanceof TextFault) return broken([error]);
    throw error;
  }
}

function countKeys(root: object): number {
  let count = 0;
  for (const pending = [root]; pending.length > 0;) {
    const value = pending.pop()!;
    const children: unknown[] = Array.isArray(value) ? value : Object.values(value);
    if (children !== value) count += children.length;
    for (const child of children) if (typeof child === "object" && child) pending.push(child);
  }
  return count;
}

/** Nothing for a text that is not JSON, or that may hold a duplicate key, which `JSON.parse` passes over. */
function parseJson(text: string): object | undefined {
  if (!/^\s*\{/.test(text) || DEEP_JSON.test(text)) return undefined;
  try {
    const value = JSON.parse(text) as object;
    let written = 0;
    for (const keyEnd = /"\s*:/g; keyEnd.test(text);) written++;
    return written === countKeys(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

export function parseDocument(text: string): Document {
  if (text.includes("\0")) {
    const complaint = { message: "this is not a text file", hint: "a spec is YAML or JSON, in UTF-8 or UTF-16" };
    return broken([new TextFault(0, complaint)]);
  }
  const value = parseJson(text);
  if (!value) return parseYaml(text, MAX_YAML_ITEMS);
  let located = text.length > MAX_LOCATED_LENGTH ? broken([]) : undefined;
  return { value, faults: [], offsetOf: (place) => (located ??= parseYaml(text, MAX_LOCATED_ITEMS)).offsetOf(place) };
}
