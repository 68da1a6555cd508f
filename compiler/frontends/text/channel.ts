/** A fit's ACPR and EVM. */
import type { ChannelFigures } from "../../lab/measure/acpr.ts";
import { section, table } from "./layout.ts";

export function channelSection({ acpr, evm }: ChannelFigures): string[] {
  if (!acpr || !evm) return [];
  const rows = (["before", "after"] as const).map((when) => [
    when,
    `${acpr[when].lower.toFixed(1)} dBc`,
    `${acpr[when].upper.toFixed(1)} dBc`,
    `${evm[when].toFixed(1)} dB`,
    when === "after" && acpr.simulated ? "simulated, plus the model's error and the capture's noise" : "measured",
  ]);
  return section(
    "In the channel, on the whole capture",
    table([["", "ACPR, lower", "ACPR, upper", "EVM", ""], ...rows], "lrrrl"),
  );
}
