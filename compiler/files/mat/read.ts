/** The array that a name picks among the variables of a MAT or .npz file, or the only one that the file has. */
import { type NumberAt, type StoredArray, columnMajorStrides, storedContent } from "../arrays.ts";
import { type ByteSource, readWhole } from "../bytes.ts";
import { type Content, countOf, fail, listOf } from "../table.ts";
import { type Selection, follow, unwrap } from "./path.ts";
import type { Value, Variables } from "./value.ts";
import { isVersion4, parseVersion4 } from "./version4.ts";
import { isVersion5, parseVersion5 } from "./version5.ts";
import { isVersion73, parseVersion73 } from "./version73.ts";

type Refuse = (cause: string) => never;

/** What a path can pick. `count` is that of its numbers, and 0 for anything else. */
interface Entry {
  readonly path: string;
  readonly summary: string;
  readonly count: number;
}

const RATE_NAME = /^(fs|sample_?rate|sampling_?rate|ch1_clock_hz)$/i;
/** Keysight's VSA marks a spectrum, whose XDelta is in hertz, with this XDomain. */
const FREQUENCY_DOMAIN = 1;
/** A comma outside brackets, as in `I,Q` or `x(:,1),x(:,2)`. */
const BETWEEN_PATHS = /,(?![^({]*[)}])/;
const sidesOf = ({ shape }: Pick<Value, "shape">): number[] => shape.filter((size) => size !== 1);

function summaryOf(value: Value): string {
  if (value.kind === "other") return value.what;
  const what = value.kind === "numbers" ? (value.im ? " complex" : "") : ` ${value.kind}`;
  return (value.shape.join("×") || "1") + what;
}

/** `values` are those that `path` leads to. Elements of one kind are listed together, under `{:}` or `(:)`. */
function entriesOf(path: string, values: readonly Value[]): Entry[] {
  const first = values[0]!;
  const isAlike = (items: readonly Value[]): boolean => items.every(({ kind }) => kind === items[0]!.kind);
  if (first.kind === "struct" && countOf(first.shape) > 0 && isAlike(values)) {
    const stem = countOf(first.shape) > 1 ? `${path}(:)` : path;
    const across = (name: string): Value[] =>
      values.flatMap((value) => (value.kind === "struct" ? (value.fields.get(name) ?? []) : []));
    return [...first.fields.keys()].flatMap((name) => entriesOf(`${stem}.${name}`, across(name)));
  }
  if (first.kind === "cell" && first.items.length > 0) {
    const items = values.flatMap((value) => (value.kind === "cell" ? value.items : []));
    if (isAlike(items)) return entriesOf(`${path}{:}`, items);
    return first.items.flatMap((item, k) => entriesOf(`${path}{${k + 1}}`, [item]));
  }
  const summary = values.length > 1 ? `${values.length} of ${summaryOf(first)}` : summaryOf(first);
  return [{ path, summary, count: first.kind === "numbers" ? values.length * countOf(first.shape) : 0 }];
}

/** A list has one row for each of its elements. */
function arrayOf({ values, isList }: Selection, refuse: Refuse): StoredArray {
  const first = values[0] ?? refuse("it is empty");
  const arrays = values.map((value, k) => {
    const which = isList ? `element ${k + 1}` : "it";
    if (value.kind === "other" && value.what === "sparse matrix") refuse(`${which} is sparse: save full(x) instead`);
    if (value.kind !== "numbers") refuse(`${which} is not an array of numbers (${summaryOf(value)})`);
    if (sidesOf(value).join() !== sidesOf(first).join()) {
      refuse(`${which} is ${value.shape.join("×")} and the first is ${first.shape.join("×")}, so they make no table`);
    }
    return value;
  });
  if (!isList) return { ...arrays[0]!, strides: columnMajorStrides(first.shape) };
  const count = countOf(first.shape);
  const joined =
    (part: "re" | "im"): NumberAt =>
    (place) =>
      arrays[Math.floor(place / count)]![part]?.(place % count) ?? 0;
  return {
    shape: [values.length, ...sidesOf(first)],
    strides: [count, ...columnMajorStrides(sidesOf(first))],
    re: joined("re"),
    im: arrays.some(({ im }) => im) ? joined("im") : undefined,
  };
}

/** Two real arrays as the parts of a complex one. */
function paired(arrays: readonly StoredArray[], refuse: Refuse): StoredArray {
  const [i, q] = arrays as [StoredArray, StoredArray];
  if (arrays.length > 2 || i.im || q.im) refuse("I and Q must be two real arrays");
  const layoutOf = ({ shape, strides }: StoredArray): string =>
    shape.flatMap((size, axis) => (size === 1 ? [] : [size, strides[axis]])).join();
  if (layoutOf(i) !== layoutOf(q))
    refuse(`I is ${i.shape.join("×")} and Q is ${q.shape.join("×")}, and they must match`);
  return { ...i, im: q.re };
}

/** The value of the one variable that has such a name, if it is a positive number. */
function positiveNumber(variables: Variables, pattern: RegExp): number | undefined {
  const [value, ...others] = [...variables].filter(([name]) => pattern.test(name)).map(([, found]) => unwrap(found));
  if (value?.kind !== "numbers" || countOf(value.shape) !== 1 || others.length > 0) return undefined;
  const number = value.re(0);
  return number > 0 && number < Infinity ? number : undefined;
}

function sampleRateOf(variables: Variables): number | undefined {
  const isSpectrum = positiveNumber(variables, /^XDomain$/) === FREQUENCY_DOMAIN;
  const step = isSpectrum ? undefined : positiveNumber(variables, /^XDelta$/);
  // The last digits of a reciprocal are only rounding.
  return positiveNumber(variables, RATE_NAME) ?? (step && Number((1 / step).toPrecision(14)));
}

/** The path of the file's only array, if it has just one. Single numbers and text beside it are ignored. */
function onlyPath(entries: readonly Entry[]): string | undefined {
  const candidates = [1, 0].map((least) => entries.filter(({ count }) => count > least));
  const found = candidates.find(({ length }) => length > 0);
  return found?.length === 1 ? found[0]!.path : undefined;
}

export function isMat(head: Buffer): boolean {
  return isVersion73(head) || isVersion5(head) || isVersion4(head);
}

export function openMat(source: ByteSource, head: Buffer, name: string | undefined): Content {
  if (isVersion73(head)) return openVariables(parseVersion73(source), source.file, name);
  const parse = isVersion4(head) ? parseVersion4 : parseVersion5;
  return openVariables(parse(readWhole(source), source.file), source.file, name);
}

export function openVariables(variables: Variables, file: string, name: string | undefined): Content {
  if (variables.size === 0) fail(file, "the file holds no variables", "save it again");
  const entries = [...variables].flatMap(([variable, value]) => entriesOf(variable, [value]));
  const largest = entries.toSorted((a, b) => b.count - a.count);
  const holdings = `the file holds ${listOf(largest.map(({ path, summary }) => `${path} (${summary})`))}`;
  const pair = [/^i$/i, /^q$/i].flatMap((pattern) => [...variables.keys()].find((key) => pattern.test(key)) ?? []);
  const example = pair.length === 2 ? pair.join() : largest[0]!.path;
  const hint = largest[0]!.count > 0 ? `pick an array, as in ${file}:${example}` : "save a full array of numbers";
  const variable = name ?? onlyPath(entries) ?? fail(file, `it is not clear which array is meant: ${holdings}`, hint);
  const refuse = (cause: string): never => fail(`${file}:${variable}`, `${cause}; ${holdings}`, hint);
  const fields = new Map([...variables].map(([key, value]) => [key, [value]]));
  const paths = variables.has(variable) ? [variable] : variable.split(BETWEEN_PATHS);
  const arrays = paths.map((path) =>
    arrayOf(follow({ kind: "struct", shape: [1, 1], fields }, path.trim(), refuse), refuse),
  );
  const array = arrays.length === 1 ? arrays[0]! : paired(arrays, refuse);
  return { ...storedContent(array, `${file}:${variable}`), variable, sampleRate: sampleRateOf(variables) };
}
