/**
 * The arithmetic of a file with several forms, written once. Each sweep becomes a function of values, which knows nothing
 * of where they are kept. A form reads its operands, calls it, and stores its results.
 */
import { columnsOf, isComputed, loopsOf, operandsOf } from "../../program/program.ts";
import type { Node, Section } from "../../program/program.ts";
import { sweepsOf } from "../../program/schedule.ts";
import { Namer, snakeCase } from "../names.ts";
import { SectionView } from "../scope.ts";
import { Statements } from "../statements.ts";
import type { Scope } from "../statements.ts";
import { layOut } from "../text.ts";
import { dialectOf, isUniform } from "./dialect.ts";
import { SET } from "./state.ts";
import type { CFile, Equations } from "./syntax.ts";

/** A formula reads the clocks, which each form keeps in its own way. */
const isArithmetic = (node: Node): boolean => isComputed(node) && node.op !== "formula";

/** Loops, and look-ups in the state or within feedback, read memory by an index and so belong to a form. */
export function isShareable({ unit: { program } }: CFile): boolean {
  return program.sections
    .flatMap((section) => sweepsOf(section))
    .every(
      ({ nodes, serial }) =>
        loopsOf(nodes).length === 0 && (columnsOf(nodes).length === 0 || !(serial || program.runtime)),
    );
}

function equationsIn(source: CFile, section: Section): Equations[] {
  const view = new SectionView(section, source.resources);
  const sweeps = sweepsOf(section)
    .map(({ nodes, serial }) => ({ nodes: nodes.filter(isArithmetic), serial }))
    .filter(({ nodes }) => nodes.length > 0);
  return sweeps.map(({ nodes, serial }, index) => {
    const typeOf = (node: Node): string => (serial || isUniform(node) ? source.sample : source.symbol("lanes"));
    const namer = new Namer(snakeCase);
    const operands = [...new Set(nodes.flatMap(operandsOf))].filter(
      (node) => node.op !== "constant" && !nodes.includes(node),
    );
    const names = new Map(operands.map((node) => [node, namer.claim(view.names.get(node) ?? view.leafName(node))]));
    const wanted = new Set([
      ...section.nodes.filter((node) => !nodes.includes(node)).flatMap(operandsOf),
      ...section.lines.map((use) => use.source),
      ...section.outputs.values(),
    ]);
    const kept = nodes.filter((node) => wanted.has(node));
    const results = kept.map((node) => ({ node, type: typeOf(node), name: view.names.get(node) ?? "term" }));
    const pointers = results.length > 1 ? results.map(({ name }) => namer.claim(`${name} out`)) : [];
    const read = (node: Node): string => names.get(node)!;
    const gather = (): never => {
      throw new Error("Shared arithmetic has no loops");
    };
    const dialect = dialectOf(source, view, { isVector: !serial, set: SET, read, gather });
    const scope = { dialect: { ...dialect, read: (node: Node) => ({ text: read(node) }) }, namer, names: view.names };
    const body = new Statements(scope, nodes, kept).compute();
    const closing = kept.map((node, k) => `${pointers[k] ? `*${pointers[k]} =` : "return"} ${body.value(node)};`);
    const parameters = [
      ...operands.map((node) => `${typeOf(node)} ${read(node)}`),
      ...pointers.map((name, k) => `${results[k]!.type} *${name}`),
    ];
    const symbol = source.symbol(`${section.name} equations${sweeps.length > 1 ? index + 1 : ""}`);
    const returned = results.length === 1 ? results[0]!.type : "void";
    const head = `${source.macro("inlined")} ${returned} ${symbol}(${parameters.join(", ") || "void"}) {`;
    return {
      symbol,
      purpose: section.purpose + (sweeps.length > 1 ? ` Part ${index + 1} of ${sweeps.length}.` : ""),
      definition: [layOut([head], 0), layOut([...body.lines, ...closing]), "}"].join("\n"),
      nodes,
      operands,
      results,
    };
  });
}

export function equationsOf(source: CFile): Equations[] {
  return source.unit.program.sections.flatMap((section) => equationsIn(source, section));
}

export type Body = Pick<Statements, "lines" | "value"> & { compute(after?: (node: Node) => readonly string[]): void };

/** The statements for `nodes`: the arithmetic itself, or calls where the file has it in functions. */
export function bodyOf(source: CFile, scope: Scope, nodes: readonly Node[], results: readonly Node[]): Body {
  const called = source.equations.filter((equations) => nodes.includes(equations.nodes[0]!));
  if (called.length === 0) return new Statements(scope, nodes, results);
  const names = new Map<Node, string>();
  const read: Scope["dialect"]["read"] = (node) =>
    names.has(node) ? { text: names.get(node)! } : scope.dialect.read(node);
  const formulas = nodes.filter((node) => node.op === "formula");
  const body = new Statements({ ...scope, dialect: { ...scope.dialect, read } }, formulas, formulas);
  const call = ({ symbol, operands, results: given }: Equations): string[] => {
    const values = operands.map((node) => body.value(node));
    for (const { node, name } of given) names.set(node, scope.namer.claim(name));
    const declared = given.map(({ node, type }) => `${type} ${names.get(node)}`);
    if (given.length === 1) return [`const ${declared[0]} = ${symbol}(${values.join(", ")});`];
    const pointers = given.map(({ node }) => `&${names.get(node)}`);
    return [...declared.map((variable) => `${variable};`), `${symbol}(${[...values, ...pointers].join(", ")});`];
  };
  return {
    lines: body.lines,
    value: (node) => body.value(node),
    compute(after = () => []) {
      body.compute();
      for (const equations of called) body.lines.push(...call(equations));
      body.lines.push(...nodes.flatMap(after));
    },
  };
}
