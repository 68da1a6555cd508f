/** How well the one model explains each of several captures. */
import { decibels } from "../../math/signals/metrics.ts";
import { Wave } from "../../math/signals/wave.ts";
import type { Part } from "../evidence/prepare.ts";
import type { Fitted } from "../models/family.ts";

export interface CaptureFit extends Omit<Part, "first" | "end"> {
  /** The model's error on this capture, in dB. */
  readonly nmse: number;
}

/** In dB. One model may lose this much against a small one for each capture, or leave so little that no instrument shows it. */
const ONE_SYSTEM = { loss: 4, error: -55 };

export function captureFitsOf(parts: readonly Part[], { residual, origin = 0 }: Fitted): CaptureFit[] {
  if (!residual) return [];
  const left = Wave.minus(residual.measured, residual.modelled);
  return parts.map(({ first, end, ...facts }) => {
    const rows = residual.rows.filter((n) => n + origin >= first && n + origin < end);
    const power = Wave.energy(Wave.centred(Wave.picked(residual.measured, rows)));
    return { ...facts, nmse: decibels(Wave.energy(Wave.picked(left, rows)) / power) };
  });
}

export function disagreementWarnings(captures: readonly CaptureFit[]): string[] {
  const worse = captures.flatMap(({ nmse, alone }, k) =>
    nmse > Math.max(alone + ONE_SYSTEM.loss, ONE_SYSTEM.error)
      ? [`capture ${k + 1} has an error of ${nmse.toFixed(1)} dB, and ${alone.toFixed(1)} dB when fitted alone`]
      : [],
  );
  if (worse.length === 0) return [];
  return [
    `the captures cannot be one system: ${worse.join("; ")}. Look for a change of bias, temperature or load, or of the level between the input's file and the system`,
  ];
}
