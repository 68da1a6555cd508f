/** Fixed point in C. Shifting a negative number right is arithmetic in every compiler for a two's complement target. */
import { joinSigned } from "../../../math/algebra/format.ts";
import type { LineUse, Node, NodeOf, Summand } from "../../program/program.ts";
import { biasNote, limitsOf, noted } from "../notes.ts";
import { integerLiteral } from "./syntax.ts";
import type { CFile } from "./syntax.ts";

/** Where a sum stands: its section's delay lines, and the text of a tap in them. */
interface Place {
  readonly lines: readonly LineUse[];
  /** Whether the code is short enough to keep its values in registers unaided. */
  readonly isInlined: boolean;
  read(tap: Node): string;
}

const HALF = 2 ** 15;

/** Products of 16 bits by 16 on neighbouring samples of a line, which some cores form in one instruction. */
function pairsOf(summands: readonly Summand[], { lines }: Place): [Summand, Summand][] {
  const candidates = summands
    .flatMap((summand) => {
      const [weight, tap] = summand.factors;
      const isShort = tap?.op === "tap" && lines.some((use) => use.line === tap.line && use.isShort);
      return isShort && weight.op === "constant" && Math.abs(weight.value) < HALF ? [{ summand, tap }] : [];
    })
    .toSorted((a, b) => a.tap.line.id - b.tap.line.id || a.tap.delay - b.tap.delay);
  const pairs: [Summand, Summand][] = [];
  for (let k = 0; k + 1 < candidates.length; k++) {
    const [newer, older] = [candidates[k]!, candidates[k + 1]!];
    if (newer.tap.line !== older.tap.line || newer.tap.delay + 1 !== older.tap.delay) continue;
    pairs.push([newer.summand, older.summand]);
    k++;
  }
  return pairs;
}

function printWord(source: CFile, node: NodeOf<"fixed">, operand: (node: Node) => string, place: Place): string {
  const { summands, bias, shift, range } = node;
  const signed = ({ negative }: Summand, factors: readonly Node[]): string =>
    (negative ? "-" : "") + factors.map(operand).join(" * ");
  const pairs = source.traits.arm ? pairsOf(summands, place) : [];
  const paired = new Set(pairs.flat());
  const single = (summand: Summand): string => {
    const [weight, value] = summand.factors;
    if (!source.traits.thumb1 || !value || weight.op !== "constant" || Number.isInteger(Math.log2(weight.value)))
      return signed(summand, summand.factors);
    return `${summand.negative ? "-" : ""}${source.helper("hidden", operand(weight))} * ${operand(value)}`;
  };
  const singles = summands.filter((summand) => !paired.has(summand)).map(single);
  // Next to the first term, which is often the same in all passes, the constant is added once for all of them.
  if (bias !== 0) singles.splice(1, 0, noted(integerLiteral(bias), biasNote(node)));
  if (pairs.length > 0) source.needs["hidden"] ||= Boolean(source.traits.thumb1);
  const exact = pairs.reduce(
    (total, pair) => {
      const weights = pair.map((summand) => signed(summand, [summand.factors[0]]));
      return source.helper("dual", total, `&${place.read(pair[0].factors[1]!)}`, ...weights);
    },
    joinSigned(singles) || "0",
  );
  const rounded = shift === 0 ? exact : `(${exact}) >> ${shift}`;
  if (!range)
    return summands.length > 1 && !place.isInlined && source.traits.arm ? source.helper("now", rounded) : rounded;
  if (range[0] === -HALF && range[1] === HALF - 1) return source.helper("saturate16", rounded);
  return source.helper("clamp", rounded, ...limitsOf(node, integerLiteral));
}

export function printFixed(
  source: CFile,
  node: NodeOf<"fixed">,
  operand: (node: Node) => string,
  place: Place,
): string {
  if (node.isWord) return printWord(source, node, operand, place);
  const { summands, bias, shift, range } = node;
  const products = summands.map(
    ({ negative, factors }) => `${negative ? "-" : ""}(int64_t)${factors.map(operand).join(" * ")}`,
  );
  const exact = joinSigned([...products, ...(bias === 0 ? [] : [noted(integerLiteral(bias), biasNote(node))])]);
  const rounded = shift === 0 ? exact : `(${exact}) >> ${shift}`;
  if (range) return source.helper("saturate", rounded, ...limitsOf(node, integerLiteral));
  return source.traits.arm ? source.helper("narrow", rounded) : `(int32_t)(${rounded})`;
}

export function integerCall(
  source: CFile,
  { name, operands: nodes }: NodeOf<"call">,
  [a, b, c]: readonly string[],
): string {
  if (name === "abs") return `(${a} < 0 ? -${a} : ${a})`;
  if (name === "shift") return `(${a} >> ${b})`;
  if (name === "mask") return `(${a} & 0x${Number(b).toString(16)})`;
  if (name === "raise") return `(${a} << (2 * ${b}))`;
  if (name === "spare") return source.helper("spare", a!);
  if (name === "top") {
    source.needs["hidden"] ||= Boolean(source.traits.thumb1);
    return source.helper("top", c!, a!, b!);
  }
  if (name === "quotient") return `(int32_t)(${a} / ${b})`;
  const bits = (nodes[1] as NodeOf<"constant">).value;
  return source.helper("root", `(uint32_t)${a}${bits % 2 === 1 ? " << 1" : ""}`, 16 + Math.floor(bits / 2));
}
