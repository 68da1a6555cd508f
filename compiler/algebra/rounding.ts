/** Bounds with few digits, for people. Each stays on its safe side, but for the slack that analysis adds anyway. */

const SLACK = 1e-9;

function rounded(value: number, digits: number, side: 1 | -1): number {
  const nearest = Number(value.toPrecision(digits));
  if (!(side * (value - nearest) > SLACK * value)) return nearest;
  return Number((nearest + side * 10 ** (Math.floor(Math.log10(value)) - digits + 1)).toPrecision(digits));
}

export function roundedUp(value: number, digits = 6): number {
  return rounded(value, digits, 1);
}

export function roundedDown(value: number, digits = 6): number {
  return rounded(value, digits, -1);
}
