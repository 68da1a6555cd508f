/** The proved rounding error of f32. It holds in any order of adding, with or without fused multiplications. */
import { maxOf } from "../../../math/numbers/lists.ts";
import type { Proof } from "../../analysis/prove.ts";
import type { Node, Program, Section } from "../../program/program.ts";
import { driftOf, inputPeakOf } from "./program.ts";
import type { Arithmetic } from "./program.ts";

/** Half of a float's last bit. The rest covers powers of it, and the rounding of f64 and of the bounds. */
const HALF_BIT = 1.01 * 2 ** -24;
/** What is lost where a result is flushed to 0. */
const UNDERFLOW = 2 ** -126;
const LARGEST = 2 ** 127;
/** The iterates get this many times the error that they have without any room. */
const ROOM = 2;

/** How often an operation rounds by up to half a bit of its terms. */
function roundingsOf(node: Node, { curves }: Section): number {
  const curve = curves.get(node);
  if (curve) {
    // The powers of a piece add up to at most 3^degree times its largest point.
    const length = maxOf(curve.spline.pieces.map((piece) => piece.length));
    return 2 * length * 3 ** length;
  }
  if (node.op === "constant") return Number(Math.fround(node.value) !== node.value);
  if (node.op === "sum") return node.summands.length;
  if (node.op === "total") return node.loop.rows.length;
  return node.op !== "call" || ["sqrt", "divide", "lookup", "fraction"].includes(node.name) ? 1 : 0;
}

/** `isScaled` says that the program brings its signals near to 1 itself, so the certificate's sizes are not its own. */
export function floatErrorOf(proof: Proof, program: Program, isScaled: boolean): number {
  const arithmetic: Arithmetic = {
    entering: () => HALF_BIT * inputPeakOf(proof) + UNDERFLOW,
    within: (section) => ({
      underRoot: (node, length) =>
        length ** 2 < LARGEST ? roundingsOf(node, section) * (HALF_BIT * length + Math.sqrt(UNDERFLOW)) : Infinity,
      of: (node, size) => (size < LARGEST ? roundingsOf(node, section) * (HALF_BIT * size + UNDERFLOW) : Infinity),
    }),
  };
  if (isScaled) return driftOf(proof, program, arithmetic).output;
  const { iterate } = driftOf(proof, program, arithmetic, 1, 0);
  return iterate < Infinity ? driftOf(proof, program, arithmetic, 1, ROOM * iterate).output : Infinity;
}
