/**
 * A converter's tables as a direct form. An iteration goes back to the raw reading and would undo them, so what skew,
 * bandwidth and slewing add is worked out from the readings, and taken off the tables' output.
 */
import { range } from "../../../math/numbers/lists.ts";
import { significant } from "../../../math/numbers/rounding.ts";
import { cascadeOn, runnerOf } from "../../../passes/trial.ts";
import { planOf } from "../draft.ts";
import type { Draft, Entries } from "../draft.ts";
import type { Converter } from "./converter.ts";
import { DIGITS, productOf } from "./entries.ts";
import type { Tables } from "./tables.ts";

/** The filters of both passes settle within half of these samples. */
const SETTLED = 1024;

/** Beyond the readings that were seen, a table keeps the correction at its end. */
export function curvesOf({ channels, peak }: Converter, { corrections }: Tables): Entries {
  return corrections.map((points, channel) => {
    const [first, last] = [points[0]!, points.at(-1)!];
    const all = [
      { ...first, reading: first.reading - peak / 8 },
      ...points,
      { ...last, reading: last.reading + peak / 8 },
    ];
    const curve = {
      input: all.map(({ reading }) => reading),
      output: all.map(({ reading, value }) => significant(reading / channels[channel]!.gain + value, DIGITS)),
      between: "linear" as const,
    };
    return { curve, ...(channels.length > 1 && { scale: `channel${channel}` }) };
  });
}

/** The sampler A is undone by u ← u₀ − (A·u − u), from u₀ = reading/gain. Each pass has a copy of the model's signals. */
export function directOf(converter: Converter, curves: Entries, seed: Draft, passes: number): Draft {
  const { channels } = converter;
  const turns = channels.map((_, c) => [`channel${c}`, { cycle: channels.map((__, k) => Number(k === c)) }]);
  const keys = {
    ...seed.system.keys,
    parameters: { ...seed.system.keys.parameters, ...(channels.length > 1 && Object.fromEntries(turns)) },
  };
  const own = keys.signals;
  if (!own) return { ...seed, system: { ...seed.system, keys }, iterations: 0, start: curves };
  const renamed = (text: string, pass: number): string =>
    text.replaceAll(/(\w+)\[n]/g, (_, name: string) => `${name === "x" ? "u" : name}_${pass}[n]`);
  const slewing = converter.terms
    .filter(({ slopes }) => slopes > 0 && own.slope)
    .map((term) => ` - ${productOf(term, "(x[n] - offset / gain)")}`);
  const added = (pass: number): string => (own.s ? renamed(" + x[n] - s[n]", pass) : "");
  const expression = `${added(passes)}${renamed(slewing.join(""), 1)}`.replace(/^ \+? ?/, "");
  const copies = range(passes, 1).flatMap((pass) => [
    [`u_${pass}`, { of: pass === 1 ? "x[n] / gain" : `u_1[n]${added(pass - 1)}` }] as const,
    ...Object.entries(own).map(
      ([name, signal]) => [`${name}_${pass}`, { ...signal, of: renamed(String(signal.of ?? "x[n]"), pass) }] as const,
    ),
  ]);
  const used = copies.reduceRight<typeof copies>(
    (later, copy) => (JSON.stringify([expression, later]).includes(`${copy[0]}[n]`) ? [copy, ...later] : later),
    [],
  );
  const system = { ...seed.system, keys: { ...keys, signals: { ...own, ...Object.fromEntries(used) } } };
  const draftOf = (start: Entries): Draft => ({ system, iterations: 0, limit: seed.limit, start });

  // A signal has no offset, so the filters see the channels' offsets too. What they make of them is taken off.
  const silence = new Float64Array(SETTLED).map((_, n) => channels[n % channels.length]!.offset);
  const rest = cascadeOn(runnerOf(planOf(draftOf([{ expression }])).model), { input: silence, wanted: silence });
  const from = channels.length * Math.ceil(SETTLED / 2 / channels.length);
  const cycle = channels.map((_, k) => significant(-rest[from + k]!, DIGITS));
  const parameters = { ...keys.parameters, rest: cycle.length > 1 ? { cycle } : cycle[0]! };
  return {
    ...draftOf([{ expression: `${expression} + rest` }, ...curves]),
    system: { ...system, keys: { ...system.keys, parameters } },
  };
}
