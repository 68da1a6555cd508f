/** The kinds of core that C is fitted to. Code for one kind leaves the others' branches out, and still builds anywhere. */

export interface Traits {
  /** The vector units that get code. A core without one runs sample by sample. */
  readonly units: readonly string[];
  /** Arm's 32-bit instructions, for which gcc needs hints. */
  readonly arm?: boolean;
  /** Thumb-1, with eight registers. */
  readonly thumb1?: boolean;
  /** SSAT and CLZ. */
  readonly thumb2?: boolean;
  /** Products of 16 bits: SMLAD and SMLAWB. */
  readonly dsp?: boolean;
}

const M4 = { units: [], arm: true, thumb2: true, dsp: true };

export const TRAITS = {
  any: { ...M4, thumb1: true, units: ["avx512", "avx", "sse2", "aarch64", "arm"] },
  plain: { units: [] },
  "cortex-m0": { units: [], arm: true, thumb1: true },
  "cortex-m3": { units: [], arm: true, thumb2: true },
  "cortex-m4": M4,
  helium: { ...M4, units: ["arm"] },
  neon: { ...M4, units: ["aarch64", "arm"] },
  sse2: { units: ["sse2"] },
  avx: { units: ["avx"] },
  avx512: { units: ["avx512"] },
} as const satisfies Record<string, Traits>;

export type Core = keyof typeof TRAITS;

export const CORES = Object.keys(TRAITS) as Core[];
