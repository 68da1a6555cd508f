/** `FUZZ_SEED=7 FUZZ_DEPTH=50 npx vitest run properties` draws other specs, and 50 times as many. */

const seed = Number(process.env.FUZZ_SEED ?? 1);
const depth = Number(process.env.FUZZ_DEPTH ?? 1);

/** The parameters of fast-check for a property that an ordinary run tries `count` times. */
export function runs(count) {
  return { seed, numRuns: Math.ceil(count * depth), includeErrorInReport: true };
}
