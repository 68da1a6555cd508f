/** The files that commands name, read and checked. */
import type { Mode, Model } from "../model.ts";
import type { LoadedSpec } from "../spec/read.ts";
import { readBytes } from "./files.ts";
import { warn } from "./output.ts";

interface SpecArguments {
  readonly spec: string;
  readonly mode?: Mode;
  readonly iterations?: number;
  readonly "input-bound"?: number;
}

export async function loadSpec(args: SpecArguments): Promise<LoadedSpec> {
  const { spec: fileName, mode, iterations, "input-bound": inputBound } = args;
  const bytes = readBytes(fileName, "spec");
  const { readSpec } = await import("../spec/read.ts");
  return readSpec(bytes, { fileName, mode, iterations, inputBound });
}

export async function loadSignal(path: string, role: string, model: Model): Promise<Float64Array> {
  const bytes = readBytes(path, role);
  const { parseCsv } = await import("../signals/csv.ts");
  const { signal, warnings } = parseCsv(bytes, model.signal, path);
  warn(warnings);
  return signal;
}
