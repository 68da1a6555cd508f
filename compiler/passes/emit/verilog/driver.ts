/** The C header with which a processor sets a module's registers. */
import { asciiName } from "../../../messages/wording.ts";
import { ADDRESSES } from "../../hardware/bank.ts";
import type { Bank } from "../../hardware/bank.ts";
import { Namer, snakeCase, symbolPrefix, upperCase } from "../names.ts";
import { render } from "../template.ts";
import { entries } from "../text.ts";
import type { EmittedFile, Unit } from "../unit.ts";

/** −2³¹ has no literal of the type int. */
const literal = (word: number): string => (word === -(2 ** 31) ? "INT32_MIN" : String(word));

export function emitDriver(unit: Unit, { parameters, words, identity }: Bank): EmittedFile {
  const prefix = symbolPrefix(unit.name);
  // Parameters may differ only in case.
  const symbols = new Namer(snakeCase);
  const content = render("verilog-driver", {
    prefix,
    macro: upperCase(prefix),
    addresses: ADDRESSES,
    parameters: parameters.map(({ name, address, low, high, scale }) => {
      const symbol = symbols.claim(asciiName(name).toLowerCase());
      return {
        symbol,
        macro: upperCase(symbol),
        address,
        low: literal(low),
        high: literal(high),
        scale: scale.toExponential(),
      };
    }),
    set: identity && {
      ...identity,
      address: words[0]!.address,
      count: words.length,
      lows: entries(
        words.map(({ low }) => literal(low)),
        2,
      ),
      highs: entries(
        words.map(({ high }) => literal(high)),
        2,
      ),
    },
  });
  return { name: `${prefix}_axi.h`, content };
}
