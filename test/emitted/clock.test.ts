/** The clock is still right after 2^32 samples. */
import { describe, expect, test } from "vitest";
import { instantiate } from "../../compiler/index.ts";
import { emitUnit, emitUnits, runC, TOOLCHAINS } from "../support/c.ts";
import { expectOutput, literalOutput } from "../support/job.ts";
import { runScript } from "../support/script.ts";
import { expectClose, noise, TOLERANCE, TYPES } from "../support/signals.ts";
import { needs, runTool, workspace } from "../support/workspace.ts";

const base = { name: "timed", mode: "pre", inputBound: 1 };

describe("an aperiodic coefficient, with the clock set forward", () => {
  // The rate is a power of two, so that the phase is exact in the reference too.
  const spec = { ...base, kernels: [{ expression: "x[n] + 0.1 * sin(n / 8) * x[n-1] + 1e-11 * n * x[n]^2" }] };
  const actionsFrom = (time) => [
    { do: "startAt", time },
    { do: "process", count: 40 },
    { do: "step", count: 20 },
    { do: "process", count: 40 },
  ];
  const times = [2 ** 24 - 20, 2 ** 31 - 20, 2 ** 32 - 20, 2 ** 32 - 50];
  const jobs = TYPES.flatMap((type) =>
    times.map((time) => ({ spec, type, time, actions: actionsFrom(time), input: noise(spec, 100, 1) })),
  );

  test.each(jobs)("is right in JavaScript from $time, in $type", (job) => expectOutput(runScript(job), job));

  test("is right in C", async (context) => {
    needs(context, "gcc");
    (await runC(emitUnits(jobs), TOOLCHAINS.gcc)).forEach((output, k) => expectOutput(output, jobs[k]));
  });
});

describe("a periodic coefficient", () => {
  // 2^32 is no multiple of 7, so a counter that wraps there loses the phase.
  const spec = {
    ...base,
    iterations: 0,
    parameters: { offset: { cycle: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7] } },
    kernels: [{ expression: "x[n] + offset" }],
  };

  test("keeps no growing count in JavaScript: whole periods leave the clock as it was", () => {
    const linearizer = instantiate(spec, {});
    const clockAfter = (count) => {
      linearizer.process(new Float64Array(count), new Float64Array(count));
      return [...linearizer.clock];
    };
    const early = clockAfter(3);
    expect(clockAfter(7 * 10_001)).toEqual(early);
    expect(clockAfter(1)).not.toEqual(early);
  });

  test("is in phase in C after 2^32 samples have really passed", async (context) => {
    needs(context, "gcc");
    const content = `
      #include <stdio.h>
      #include "timed.h"
      int main(void) {
        static timed_state state;
        static timed_sample input[2048], output[2048];
        timed_init(&state);
        for (long call = 0; call <= 1L << 21; call++) timed_process(&state, input, output, 2048);
        for (int k = 0; k < 14; k++) printf("%.9g ", (double)output[k]);
        return 0;
      }`;
    const folder = workspace([...emitUnit({ spec, type: "f32" }).files, { name: "main.c", content }]);
    await runTool(folder, "gcc", [...TOOLCHAINS.gccNative.flags, "main.c", "timed.c", "-o", "main"]);
    const output = (await runTool(folder, "./main", [])).trim().split(" ").map(Number);
    const actions = [
      { do: "startAt", time: 2 ** 32 },
      { do: "process", count: 14 },
    ];
    expectClose(output, literalOutput({ spec, actions, input: Array(14).fill(0) }), TOLERANCE.f32);
  });
});
