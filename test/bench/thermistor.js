/** A thermistor on a 12-bit converter in q15, beside the table that a firmware engineer would write for it. */
import { celsiusAt, THERMISTOR } from "../support/thermistor.js";
import { measure } from "./cortex.js";
import { emittedSources } from "./emitted.js";
import { atMost, paragraph, progress, table } from "./table.js";
import { SAMPLES } from "./workload.js";

const [LOW, HIGH] = THERMISTOR.range;
const [COLDEST, HOTTEST] = THERMISTOR.fullScale.output;
const STEP = (HOTTEST - COLDEST) / 2 ** 16;
const MOST_ERROR = 0.1;

const exactAt = (code) => celsiusAt(Math.max(LOW, Math.min(HIGH, code)));

/** Entries 32 codes apart, the widest power of two that keeps within 0.1 °C. */
function byHand() {
  const entries = Array.from({ length: ((HIGH - LOW) >> 5) + 2 }, (_, k) =>
    Math.round((celsiusAt(LOW + 32 * k) - COLDEST) / STEP - 2 ** 15),
  );
  return `#include <stddef.h>
#include <stdint.h>
typedef char hand_state;
static const int16_t entries[] = {${entries}};
static void hand_init(hand_state *state) { (void)state; }
static void hand_process(hand_state *state, const int16_t *x, int16_t *y, size_t count) {
  (void)state;
  while (count--) {
    const int32_t code = *x++, above = (code < ${LOW} ? ${LOW} : code > ${HIGH} ? ${HIGH} : code) - ${LOW};
    const int16_t *entry = entries + (above >> 5);
    *y++ = (int16_t)(entry[0] + (((entry[1] - entry[0]) * (above & 31)) >> 5));
  }
}
`;
}

export async function thermistorTable(flags, core) {
  progress("the thermistor on the Cortex-M0");
  const input = Int16Array.from({ length: SAMPLES }, (_, k) => k % 4096);
  const contenders = [
    ["volterrac", "thermistor", emittedSources({ name: "thermistor", text: JSON.stringify(THERMISTOR) }, "q15")],
    ["a table by hand", "hand", { "hand.c": byHand() }],
  ];
  const rows = [];
  for (const [code, prefix, files] of contenders) {
    const { output, instructions, flash } = await measure(
      files,
      { prefix, type: "q15", stride: 1, core },
      input,
      flags,
    );
    const error = Math.max(...[...input].map((k, n) => Math.abs(COLDEST + (output[n] + 2 ** 15) * STEP - exactAt(k))));
    if (!(error <= MOST_ERROR)) throw new Error(`the thermistor, ${code}: the output is off by ${error} °C`);
    rows.push({
      code,
      instructions: atMost(instructions, 40, ""),
      flash: atMost(flash, 400, ""),
      "largest error, °C": error.toFixed(3),
    });
  }
  paragraph("## A thermistor on a Cortex-M0\n\nq15, over all codes of a 12-bit converter.");
  table(rows);
}
