/** The signal that enters a spec's cascade where the user gives none. */
import { multitone } from "../math/signals/multitone.ts";
import type { Model } from "./spec/model.ts";

/** It fills `testRange`, or else peaks at `inputBound`. `level` shrinks it about its centre. */
export function testInputOf(
  { signal, inputBound, testRange }: Model,
  bandwidth?: number,
  level = 1,
  samples?: number,
): Float64Array {
  if (!testRange) return multitone(signal, level * inputBound, bandwidth, samples);
  const [low, high] = testRange as readonly [number, number];
  return multitone(signal, (level * (high - low)) / 2, bandwidth, samples).map((value) => value + (low + high) / 2);
}
