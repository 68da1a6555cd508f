/** Picks the columns of a table that hold a signal. It goes by their names, and passes over times and indices. */
import type { SignalKind } from "../math/algebra/monomial.ts";
import { quote } from "../messages/wording.ts";
import { CHANNEL, IN_PHASE, QUADRATURE, areParts, isIndexName, plain, quantitiesIn } from "./names.ts";
import { type Column, type Table, fail, listOf } from "./table.ts";

export interface Choice {
  /** One column, or those of I and Q. */
  readonly columns: readonly number[];
  readonly kind: SignalKind;
  /** Why these may not be the columns that the user means. */
  readonly doubts?: readonly string[];
}

/** A table, and how a user names it. */
export interface Subject {
  readonly table: Table;
  readonly file: string;
  readonly variable?: string;
}

/** As many as MADI carries. A wider array is more likely a mistake than a recording. */
const MAX_CHANNELS = 64;

function matching({ columns }: Table, pattern: RegExp): number[] {
  return columns.flatMap(({ name }, k) => (name !== undefined && pattern.test(plain(name)) ? [k] : []));
}

/** How the warning about a column that was picked against its name ends. */
export const SEEMS_TIMES = "though it seems to hold the times";

/** All but times, indices and labels. If that leaves none, as in `time,sample`, only the first is an index. */
export function dataColumns(table: Table): number[] {
  const isIndex = ({ name }: Column): boolean => name !== undefined && isIndexName(name);
  const all = [...table.columns.keys()];
  const data = all.filter((k) => !isIndex(table.columns[k]!) && !table.columns[k]!.isLabel);
  return data.length > 0 ? data : all.slice(all.length > 1 ? 1 : 0);
}

/** Coefficients may rise evenly, so only a signal goes without the columns whose values show them to be times. */
function signalColumns(table: Table): number[] {
  const data = dataColumns(table);
  const signals = data.filter((k) => !table.columns[k]!.axis);
  return signals.length > 0 ? signals : data;
}

/** Two columns whose names have I and Q joined to a word, as in `Qdata,Idata`. */
function joinedPair({ columns }: Table, data: readonly number[]): readonly number[] | undefined {
  if (data.length !== 2 || data.some((k) => columns[k]!.isComplex)) return undefined;
  return [data, data.toReversed()].find(([i, q]) => areParts(columns[i!]!.name ?? "", columns[q!]!.name ?? ""));
}

/** Whether one of two names tells of a quantity that the other does not, as in `Vin,Vout` or `Ampl,Phase`. */
function areOtherQuantities({ columns }: Table, data: readonly number[]): boolean {
  const [first, second] = data.map((k) => [...new Set(quantitiesIn(columns[k]!.name ?? ""))].join());
  return first !== second;
}

/** The columns that are named as I and Q, if one pair is. */
export function namedPair(table: Table): number[] | undefined {
  const [i, q] = [matching(table, IN_PHASE), matching(table, QUADRATURE)];
  const pair = [...i, ...q];
  const isPair = i.length === 1 && q.length === 1 && i[0] !== q[0];
  return isPair && pair.every((k) => !table.columns[k]!.isComplex) ? pair : undefined;
}

function describe({ name, isComplex, axis }: Column, k: number): string {
  const note = isComplex ? " (complex)" : axis === "seen" ? " (rising, as times or indices do)" : "";
  return `${k + 1}${name ? ` ${quote(name)}` : ""}${note}`;
}

function holdings({ columns, headerRow }: Table): string {
  const header = quote(columns.map(({ name }) => name).join(","));
  const held = `the ${columns.length === 1 ? "only column is" : "columns are"} ${listOf(columns.map(describe))}`;
  return headerRow === undefined ? held : `row ${headerRow}: the header is ${header}, so ${held}`;
}

/** How to pick the first `count` columns of data. */
function example({ table, file, variable }: Subject, count: number): string {
  const picked = signalColumns(table).slice(0, count);
  if (variable) return `${file}:${variable}(:,${count === 1 ? "1" : "1:2"})`;
  const names = table.columns.map(({ name = "" }) => name);
  const isUsable = (name: string): boolean => /^\w+$/.test(name) && names.indexOf(name) === names.lastIndexOf(name);
  return `${file}:${picked.map((k) => (isUsable(names[k]!) ? names[k] : k + 1)).join(",")}`;
}

function refuse({ table, file, variable }: Subject, cause: string, hint: string): never {
  return fail(variable ? `${file}:${variable}` : file, `${holdings(table)}; ${cause}`, hint);
}

/** By name, by name in any letter case and without its unit, or by number from 1. */
function find({ columns }: Table, name: string): number[] {
  const tests = [
    (column: Column) => column.name === name,
    (column: Column) => column.name?.toLowerCase() === name.toLowerCase(),
    (column: Column) => column.name !== undefined && plain(column.name) === name.toLowerCase(),
    (_: Column, k: number) => String(k + 1) === name,
  ];
  const found = tests.map((test) => columns.flatMap((column, k) => (test(column, k) ? [k] : [])));
  return found.find(({ length }) => length > 0) ?? [];
}

function choiceOf({ columns }: Table, picked: readonly number[]): Choice {
  return { columns: picked, kind: picked.length === 2 || columns[picked[0]!]!.isComplex ? "complex" : "real" };
}

/** The column, or the two columns, that NAME picks. */
export function pick(subject: Subject, name: string): Choice {
  const { table } = subject;
  const parts = find(table, name).length > 0 ? [name] : name.split(",").map((part) => part.trim());
  const hint = `pick a column by its name or its number from 1, as in ${example(subject, 1)}, or two for I and Q`;
  const picked = parts.map((part) => {
    const found = find(table, part);
    if (found.length === 1) return found[0]!;
    return refuse(subject, `${found.length === 0 ? "none" : "more than one"} is ${quote(part)}`, hint);
  });
  const isPair = picked.length === 2 && picked[0] !== picked[1] && picked.every((k) => !table.columns[k]!.isComplex);
  if (picked.length > 1 && !isPair) refuse(subject, `${quote(name)} is not two different real columns`, hint);
  return choiceOf(table, picked);
}

function unnamedChoice(table: Table, kind: SignalKind | undefined): readonly number[] | undefined {
  const data = signalColumns(table);
  const [pair, values] = [namedPair(table) ?? joinedPair(table, data), matching(table, /^value$/)];
  if (kind === "real" && values.length === 1) return values;
  if (pair || data.length === 1) return pair ?? data;
  if (kind !== "complex" || data.length !== 2 || data.some((k) => table.columns[k]!.isComplex)) return undefined;
  const isOther = [IN_PHASE, QUADRATURE].some((pattern) => matching(table, pattern).length > 0);
  return isOther || areOtherQuantities(table, data) ? undefined : data;
}

function ambiguityHint(subject: Subject, kind: SignalKind | undefined): string {
  const one = `pick one column, as in ${example(subject, 1)}`;
  const two = `pick I and Q, as in ${example(subject, 2)}`;
  if (kind === "real") return `the spec's signal is real: ${one}`;
  if (subject.table.columns.some(({ isComplex }) => isComplex)) return one;
  if (kind === "complex" && signalColumns(subject.table).length === 2) {
    return `the spec's signal is complex, and these names do not mean I and Q: if they are, ${two}`;
  }
  if (kind === "complex") return `the spec's signal is complex: ${two}`;
  if (signalColumns(subject.table).length !== 2) return `with FILE:NAME, ${one}, or ${two}`;
  return `with FILE:NAME, ${one}; or give --signal complex if the two are I and Q`;
}

function doubtsAbout({ table }: Subject, name: string | undefined, picked: readonly number[]): string[] {
  const shown = picked.map((k) => describe(table.columns[k]!, k));
  if (name === undefined) {
    const isNamed = table.headerRow !== undefined && picked.length === 2;
    const isGuess = isNamed && !namedPair(table) && !joinedPair(table, picked);
    return isGuess ? [`columns ${shown.join(" and ")} are read as I and Q, though their names do not say so`] : [];
  }
  const parts = name.split(",").map((part) => part.trim());
  return picked.flatMap((k, place) => {
    const namesake = table.columns.find(({ channel }, other) => channel && channel === parts[place] && other !== k);
    const { axis } = table.columns[k]!;
    if (namesake)
      return `column ${shown[place]} is read, not the one named ${namesake.channel}: pick that as ${namesake.name}`;
    const isSuspect = axis === "stated" || (axis && picked.length === 2);
    return isSuspect ? `column ${shown[place]} is read as the signal, ${SEEMS_TIMES}` : [];
  });
}

/** The columns that are channels of one recording: those named so, or all in a format that has no names. */
export function channelColumns(table: Table, kind: SignalKind, isText: boolean): number[] | undefined {
  const data = signalColumns(table);
  const isChannel = ({ name = "", isComplex }: Column): boolean =>
    isComplex === (kind === "complex") && (!isText || CHANNEL.test(plain(name)));
  return data.length > 1 && data.length <= MAX_CHANNELS && data.every((k) => isChannel(table.columns[k]!))
    ? data
    : undefined;
}

/** The columns of a signal. `kind` is that of the spec, where there is one. */
export function chooseSignal(subject: Subject, name: string | undefined, kind: SignalKind | undefined): Choice {
  const { table } = subject;
  const picked = name === undefined ? unnamedChoice(table, kind) : pick(subject, name).columns;
  if (!picked) refuse(subject, "it is not clear which is the signal", ambiguityHint(subject, kind));
  const choice = choiceOf(table, picked);
  if (kind === undefined || kind === choice.kind) return { ...choice, doubts: doubtsAbout(subject, name, picked) };
  const remedies = {
    real: picked.length === 2 ? `pick one column, as in ${example(subject, 1)}` : "give real samples",
    complex: "give complex samples, or two columns for I and Q",
  };
  const hint = `the spec's signal is ${kind}: ${remedies[kind]}; or set \`signal: ${choice.kind}\` in the spec`;
  return refuse(subject, `the signal is ${choice.kind}, not ${kind}`, hint);
}
