/** The types in which a program can compute. */

export const NUMBER_TYPES = ["f64", "f32", "q15", "q31", "fpga"] as const;

export type NumberType = (typeof NUMBER_TYPES)[number];

export function isFixed(type: NumberType): type is "q15" | "q31" | "fpga" {
  return type === "q31" || hasShortSamples(type);
}

/** Whether a sample has 16 bits. */
export function hasShortSamples(type: NumberType): boolean {
  return type === "q15" || type === "fpga";
}
