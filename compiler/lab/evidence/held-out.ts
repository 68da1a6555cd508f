/** Which samples are held out where the end of a capture is unlike the rest. */
import { maxOf, minOf, range } from "../../math/numbers/lists.ts";
import { Wave } from "../../math/signals/wave.ts";

/** Blocks are short, since a sweep passes each frequency only once. One in five is held out. */
const BLOCK = 8;
const PARTS = 5;
export const HELD_OUT_SHARE = 1 / PARTS;
/** Fifths of a capture are unlike if their pitch differs by this factor, or their power by that one. */
const UNLIKE = { pitch: 3, power: 1.5 };
/** A fifth with less than this part of the mean power is a pause. */
const PAUSE = 0.01;

export const isInHeldOutBlock = (n: number): boolean => Math.floor(n / BLOCK) % PARTS === PARTS >> 1;

function fifthsOf(wave: Wave): Wave[] {
  const length = Math.floor(Wave.lengthOf(wave) / PARTS);
  return range(PARTS).map((k) => Wave.sliced(wave, k * length, (k + 1) * length));
}

/** Whether the input's frequencies move over the capture. */
export function isSweep(input: Wave): boolean {
  const centred = Wave.centred(input);
  const steps = fifthsOf(centred)
    .filter((fifth) => Wave.energy(fifth) > (PAUSE * Wave.energy(centred)) / PARTS)
    .map((fifth) => Wave.energy(Wave.sliced(Wave.minus(fifth, Wave.delayed(fifth, 1)), 1)) / Wave.energy(fifth));
  return maxOf(steps) > UNLIKE.pitch ** 2 * minOf(steps);
}

/** False for a sweep, a level that rises or ends, and sorted rows. */
export function endsLikeTheRest(input: Wave): boolean {
  const powers = fifthsOf(Wave.centred(input)).map(Wave.energy);
  const last = powers.pop()!;
  const mean = powers.reduce((a, b) => a + b) / powers.length;
  return last < UNLIKE.power * mean && mean < UNLIKE.power * last && !isSweep(input);
}
