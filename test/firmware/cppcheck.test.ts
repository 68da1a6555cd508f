/** A static analyzer, of the kind that firmware teams run on every file, finds nothing in emitted C. */
import { test } from "vitest";
import { needs, runTool, workspace } from "../support/workspace.ts";
import { unitOf, unitsOf } from "./units.ts";

const CHECKS = ["--enable=warning,style,performance,portability", "--std=c99", "--error-exitcode=1", "--quiet"];

const FORMS = [
  { type: "f64", blockSize: 128 },
  { type: "f32", blockSize: 128 },
  { type: "f32", blockSize: 1 },
  { type: "q15" },
  { type: "q31" },
];

async function expectClean(context, units, flags) {
  needs(context, "cppcheck");
  const folder = workspace(units.flatMap(({ files }) => files));
  await runTool(folder, "cppcheck", [...CHECKS, ...flags, "."]);
}

test.concurrent.for(FORMS)("for a 32-bit Arm core, with %o", (form, context) =>
  expectClean(context, unitsOf({ ...form, selftest: true }), ["--platform=unix32", "-D__GNUC__=12"]),
);

test.concurrent("in every branch of the preprocessor", (context) =>
  expectClean(context, [unitOf("complex", { type: "f32" })], ["--force"]),
);

test.concurrent.for([1, 128])("with runtime coefficients, in blocks of %i", (blockSize, context) => {
  const options = { type: "f32", blockSize, selftest: true };
  const units = ["timeVarying", "complex"].map((key) => unitOf(key, options, { coefficients: "runtime" }));
  return expectClean(context, units, ["-D__GNUC__=12"]);
});
