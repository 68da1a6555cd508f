/** What the name of a column says about it. */

const TIME = /^((t|time|timestamp|zeit)([ _]?(s|ms|us|µs|ns|sec|seconds))?|seconds?|x_value|in [mµun]?s|\[[mµun]?s\])$/;
const INDEX = /^(|#|unnamed: ?0|date|datetime|index|idx|n|row|sample([ _]?(number|index|no\.?|#))?)$/;
export const IN_PHASE = /(^|[^a-z])(i|re|real|in[-_ ]?phase)([^a-z]|$)/;
export const QUADRATURE = /(^|[^a-z])(q|im|imag|imaginary|quadrature)([^a-z]|$)/;
export const CHANNEL = /^(l|r|left|right|(ch|channel)[ _]?\d+)$/;
const PARTS = [
  ["i", "q"],
  ["re", "im"],
  ["real", "imag"],
] as const;
/** Words for a quantity that is neither a time nor one of I and Q. */
const QUANTITY =
  /^(mag|magnitude|abs|amp|ampl|amplitude|envelope|level|power|gain|phase|phi|angle|arg|deg|degrees|rad|dbm?|spl|freq|frequency|hz|[vuipxy]?(in|out)|input|output|tx|rx|ref|reference|stimulus|response|voltage|current)$/;
const SECONDS: Readonly<Record<string, number>> = { "": 1, m: 1e-3, u: 1e-6, µ: 1e-6, μ: 1e-6, n: 1e-9, p: 1e-12 };

/** In lower case, and without a unit such as `(s)`. */
export function plain(name: string): string {
  return name.toLowerCase().replace(/(?<=\S)\s*[([][^()[\]]*[)\]]$/, "");
}

export const isTimeName = (name: string): boolean => TIME.test(plain(name));
export const isIndexName = (name: string): boolean => isTimeName(name) || INDEX.test(plain(name));

/** Whether a header with this name is surely a header, and no title. */
export function isKnownName(name: string): boolean {
  return name !== "" && (/^(value|i|q|re|im|real|imag|x-axis|freq)$/.test(plain(name)) || isIndexName(name));
}

/** The seconds in the unit that ends a label, as in `Time (ms)`, `t_us`, `in s` or `Second`. */
export function secondsIn(label: string): number | undefined {
  const [, prefix] = /(?:^|^time|^t|[\s_([/])([munpµμ]?)(?:s|secs?|seconds?)[)\]]?$/.exec(label.toLowerCase()) ?? [];
  return prefix === undefined ? undefined : SECONDS[prefix];
}

/** The words in a name and its unit that tell of another quantity, such as `phase` and `deg` in `PhaseDeg`. */
export function quantitiesIn(name: string): string[] {
  const spellings = [name, name.replaceAll(/(?<=\p{Ll})(?=\p{Lu})/gu, " ")];
  return spellings.flatMap((text) => text.toLowerCase().split(/\P{L}+/u)).filter((word) => QUANTITY.test(word));
}

/** Whether two names are the same but for I and Q at one end, as `Idata` and `Qdata` or `rxRe` and `rxIm` are. */
export function areParts(inPhase: string, quadrature: string): boolean {
  const [first, second] = [plain(inPhase), plain(quadrature)];
  return PARTS.some(
    ([real, imaginary]) =>
      (first.startsWith(real) && second === imaginary + first.slice(real.length)) ||
      (first.endsWith(real) && second === first.slice(0, -real.length) + imaginary),
  );
}
