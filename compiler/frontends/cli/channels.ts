/** The channels of a file, taken apart for a run of each, and put together again. */
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { range } from "../../math/numbers/lists.ts";
import { channelsOf } from "../../math/signals/samples.ts";

type Chunks = Iterable<Float64Array>;

/** The file is read once, as a pipe must be. What one channel has not yet taken is held for it. */
export function splitChannels(frames: Chunks, count: number, kind: SignalKind): Chunks[] {
  if (count === 1) return [frames];
  const [source, parts] = [frames[Symbol.iterator](), channelsOf(kind)];
  const queues = range(count).map((): Float64Array[] => []);
  function* channel(queue: Float64Array[], place: number): Generator<Float64Array> {
    for (;;) {
      if (queue.length === 0) {
        const next = source.next();
        if (next.done) return;
        for (const each of queues) each.push(next.value);
      }
      const chunk = queue.shift()!;
      yield new Float64Array(chunk.length / count).map((_, k) => chunk[placeInFrames(k, place, count, parts)]!);
    }
  }
  return queues.map(channel);
}

/** The channels come in chunks of equal lengths. */
export function* joinChannels(channels: readonly Chunks[], kind: SignalKind): Generator<Float64Array> {
  if (channels.length === 1) return yield* channels[0]!;
  const [sources, parts] = [channels.map((chunks) => chunks[Symbol.iterator]()), channelsOf(kind)];
  for (;;) {
    const chunks = sources.map((source) => source.next().value as Float64Array | undefined);
    if (!chunks[0]) return;
    const frames = new Float64Array(chunks[0].length * chunks.length);
    for (const [place, chunk] of chunks.entries())
      chunk!.forEach((value, k) => (frames[placeInFrames(k, place, chunks.length, parts)] = value));
    yield frames;
  }
}

/** Of a channel's `k`th number, where a sample has `parts` numbers. */
function placeInFrames(k: number, channel: number, count: number, parts: number): number {
  return (Math.floor(k / parts) * count + channel) * parts + (k % parts);
}
