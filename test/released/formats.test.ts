/**
 * Files that users of a release hold keep their meaning. The releases wrote the sets and the output in samples/:
 * ac13d39 those named version1-start, version1-linear, started and tabled, and aa652b2 the others.
 * Never write them anew: a failure here means that a change breaks those users.
 */
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { compile, exportCoefficients, instantiate, run } from "../../compiler/index.ts";
import { inRepository } from "../cli/volterrac.ts";
import { WARNINGS } from "../support/c.ts";
import { expectClose, TOLERANCE } from "../support/signals.ts";
import { needs, runTool, workspace } from "../support/workspace.ts";

const INPUT = Float64Array.from({ length: 32 }, (_, n) => 0.3 * Math.sin(n * n + 1));

const pathOf = (name) => inRepository(`test/released/samples/${name}`);
const read = (name) => readFileSync(pathOf(name));
const linesOf = (text) => String(text).trim().split("\n");
const outputOf = (name) => run(read(name), INPUT, { fileName: pathOf(name) }).output;

const SET_READERS = {
  json: (bytes) => JSON.parse(bytes).values,
  csv: (bytes) =>
    linesOf(bytes)
      .slice(1)
      .map((line) => Number(line.split(",")[1])),
  f32: (bytes) => new Float32Array(Uint8Array.from(bytes).buffer),
  f64: (bytes) => new Float64Array(Uint8Array.from(bytes).buffer),
};

test.each(["version1", "version1-start", "version1-linear"])("%s.yaml gives the output that it gave", (name) => {
  expectClose(outputOf(`${name}.yaml`), linesOf(read(`${name}-output.csv`)).map(Number), TOLERANCE.f64);
});

describe.each([
  { name: "real", channels: 1 },
  { name: "complex", channels: 2 },
  { name: "started", channels: 1 },
  { name: "tabled", channels: 2 },
])("a set of $name runtime coefficients", ({ name, channels }) => {
  const compiledSpec = read(`${name}.yaml`);

  test("keeps its structure number, its order and its labels", () => {
    const exported = exportCoefficients(read(`${name}-unit.yaml`), { structure: compiledSpec });
    expect(exported).toEqual(JSON.parse(read(`${name}-set.json`)));
  });

  test.each(Object.keys(SET_READERS))("loads from .%s, and linearizes its unit", (format) => {
    const linearizer = instantiate(compiledSpec);
    linearizer.load(SET_READERS[format](read(`${name}-set.${format}`)));
    const output = new Float64Array(INPUT.length);
    linearizer.process(INPUT, output);
    expectClose(output, outputOf(`${name}-unit.yaml`), format === "f32" ? TOLERANCE.f32 : TOLERANCE.f64);
  });

  test("loads from .h into C, whose build checks the structure number", async (context) => {
    needs(context, "gcc");
    const main = `#include <stdio.h>
      #include "${name}.h"
      #include "set.h"
      int main(void) {
        static ${name}_state state;
        double samples[] = {${INPUT.join(", ")}};
        ${name}_init(&state);
        if (${name}_load(&state, ${name}_set_coefficients) != 0) return 1;
        ${name}_process(&state, samples, samples, ${INPUT.length / channels});
        for (int k = 0; k < ${INPUT.length}; k++) printf("%.17g\\n", samples[k]);
        return 0;
      }\n`;
    const folder = workspace([
      ...compile(compiledSpec, { fileName: `${name}.yaml`, emit: ["c"] }).files,
      { name: "set.h", content: read(`${name}-set.h`) },
      { name: "main.c", content: main },
    ]);
    await runTool(folder, "gcc", ["-std=c99", ...WARNINGS, "main.c", `${name}.c`, "-lm", "-o", "main"]);
    expectClose(linesOf(await runTool(folder, "./main", [])).map(Number), outputOf(`${name}-unit.yaml`), TOLERANCE.f64);
  });
});
