import { describe, expect, test } from "vitest";
import { availableParallelism } from "node:os";
import { inBackground } from "../../compiler/files/background.ts";
import { settingsOf } from "../../compiler/lab/options.ts";
import { sumOf } from "../../compiler/math/numbers/lists.ts";
import { InputError } from "../../compiler/messages/errors.ts";

const LISTS = "math/numbers/lists.ts";
const pause = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);

describe("a job in the background", () => {
  test.skipIf(availableParallelism() === 1)("is done by a worker that has had time to start", () => {
    const attempt = (pauses) => {
      const job = inBackground(LISTS, { sumOf: () => undefined }, [1, 2, 3]);
      for (let k = 0; k < pauses; k++) pause();
      return job() ?? (pauses < 100 && attempt(2 * pauses));
    };
    expect(attempt(1)).toBe(6);
  });

  test.each([LISTS, "missing.ts"])("of %s sees its arguments as they were at the start", (module) => {
    const values = Float64Array.of(1, 2, 3);
    const job = inBackground(module, { sumOf }, values);
    values.fill(0);
    pause();
    expect([job(), job()]).toEqual([6, 6]);
  });

  test("still gives its result once it is cancelled", () => {
    const job = inBackground(LISTS, { sumOf }, [1, 2, 3]);
    job.cancel();
    expect(job()).toBe(6);
  });

  test("throws errors as they are", () => {
    const job = inBackground("lab/options.ts", { settingsOf }, { signal: "complex", terms: -1 });
    pause();
    expect(job).toThrow(InputError);
  });
});
