/** The sample rate among the settings that an instrument writes above its samples. */
import { secondsIn } from "../names.ts";
import { roundRate } from "./spacing.ts";

const NUMBER = String.raw`\+?(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)`;
const IS = String.raw`["\s]*[:=,;\t][,;"\s]*(?:CH\d:)?`;
const END = String.raw`["\s]*(?:[,;\t](?!\d{3}\b).*|\.\s.*)?$`;
const RATE = new RegExp(
  String.raw`^\W*(?:sampl(?:e|ing)[ _]?(?:rate|frequency)|fs|ch1_clock)(?: ?[([](?:hz|sa?/s)[)\]])?${IS}${NUMBER} ?(?:([kMG]?)(?:hz|sa?/s|sps))?${END}`,
  "i",
);
const STEP = String.raw`(?:sampl(?:e|ing)[ _]?(?:interval|period)|x_?delta|delta_x|xinc(?:rement)?|hresolution|signalresolution|time[ _]?step)(?: ?\((?:s|seconds)\))?`;
const INTERVAL = new RegExp(String.raw`^\W*${STEP}${IS}${NUMBER} ?([munpµ]?s)?${END}`, "i");
/** REW writes the value first. */
const COMMENTED_INTERVAL = new RegExp(String.raw`^${NUMBER}\s*//\s*${STEP}\s*$`, "i");
const PREFIXES: Readonly<Record<string, number>> = { "": 1, k: 1e3, K: 1e3, M: 1e6, G: 1e9 };

/** A comma before three digits may group thousands. */
function valueOf(digits = ""): number {
  return /^[1-9]\d{0,2},\d{3}$/.test(digits) ? NaN : Number(digits.replace(",", "."));
}

/** An interval of five digits or more is taken as rounded: 2.08333e-5 gives 48,000. */
export function rateOfInterval(digits: string | undefined, unit = "s"): number | undefined {
  const rate = 1 / (valueOf(digits) * secondsIn(unit)!);
  const count = digits?.replaceAll(/e.*|\D/gi, "").replace(/^0+/, "").length ?? 0;
  const leading = Number(valueOf(digits).toExponential().split("e")[0]);
  return rate > 0 && rate < Infinity ? roundRate(rate, count < 5 ? 1e-12 : 10 ** (1 - count) / leading / 2) : undefined;
}

export function statedRate(texts: readonly string[]): number | undefined {
  const find = (pattern: RegExp) => texts.map((text) => pattern.exec(text)).find(Boolean);
  const [, digits, prefix = ""] = find(RATE) ?? [];
  const [, interval, unit] = find(INTERVAL) ?? find(COMMENTED_INTERVAL) ?? [];
  return valueOf(digits) * (PREFIXES[prefix] ?? NaN) || rateOfInterval(interval, unit);
}
