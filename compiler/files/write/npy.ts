import { rawEncoder } from "./encoding.ts";
import type { Encoder } from "./encoding.ts";

const MAGIC = "\u0093NUMPY\u0001\u0000";
/** NumPy wants a header whose size is a multiple of 64. This one has room for any number of samples. */
const HEADER_BYTES = 128;

/** Version 1.0, of float64 or complex128: a vector, or a column for each of `count` channels. */
export function npyEncoder(parts: number, count = 1): Encoder {
  const raw = rawEncoder("f64", parts * count);
  return {
    ...raw,
    statesLength: true,
    header() {
      const fields = `{'descr': '${parts === 2 ? "<c16" : "<f8"}', 'fortran_order': False, 'shape': (${raw.samples()},${count > 1 ? ` ${count}` : ""}), }`;
      const size = HEADER_BYTES - MAGIC.length - 2;
      return Buffer.from(`${MAGIC}${String.fromCharCode(size, 0)}${fields.padEnd(size - 1)}\n`, "latin1");
    },
  };
}
