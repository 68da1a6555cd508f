/**
 * A contender is `{ label, time(seconds) }`, where `time` runs it for about that long and returns the nanoseconds per
 * sample of its fastest batch. Other work on the machine only ever adds time, so the fastest batch is the truest.
 */

/** Runs the contenders in turn, round after round, and sets `ns` on each to its best so far. */
export function race(contenders, { rounds, seconds }) {
  for (let round = 0; round < rounds; round++) {
    for (const contender of contenders) contender.ns = Math.min(contender.ns ?? Infinity, contender.time(seconds));
  }
}

export const fastest = (contenders) => contenders.toSorted((a, b) => a.ns - b.ns)[0];
