/** Emitted JavaScript, loaded and ready to run, so that what is measured is what is shipped. */
import { InputError } from "../../messages/errors.ts";
import { codeOf } from "../../passes/chain.ts";
import { load, loadAsEmitted, loadTracker } from "../../passes/emit/load.ts";
import type { Linearizer, Tracker } from "../../passes/emit/load.ts";
import { trackerOf } from "../../passes/emit/tracker.ts";
import { lowerSystem, lowerTarget } from "../../passes/lower/forward.ts";
import { checkWasm, codeOptions } from "../../passes/options.ts";
import type { CodeOptions, CompileOptions } from "../../passes/options.ts";
import type { SpecOptions } from "../../passes/spec/read.ts";
import { withSpec } from "../../passes/spec/source.ts";
import type { SpecSource } from "../../passes/spec/source.ts";

/** The spec's linearizer, as the emitted JavaScript class. */
export function instantiate(spec: SpecSource, options: CodeOptions & Pick<CompileOptions, "wasm"> = {}): Linearizer {
  const { type } = codeOptions(options);
  checkWasm(options, ["js"]);
  return withSpec(spec, options, (loaded) => loadAsEmitted(codeOf(loaded, type), options.wasm));
}

/** The tracker of a spec with `tracking`, as the emitted JavaScript class. */
export function instantiateTracker(spec: SpecSource, options: CodeOptions = {}): Tracker {
  const { type } = codeOptions(options);
  return withSpec(spec, options, (loaded) => {
    if (!loaded.model.tracking) throw new InputError("the spec has no tracker\n  help: add `tracking: true`");
    const code = codeOf(loaded, type);
    if (!trackerOf(code))
      throw new InputError(`option type: ${type} has no tracker\n  help: track in f32, and load its sets`);
    return loadTracker(code);
  });
}

/** The system that the spec's kernels describe, in f64 and unpruned. One that looks ahead responds as much later. */
export function instantiateSystem(spec: SpecSource, options: SpecOptions = {}): Linearizer {
  return withSpec(spec, options, ({ model }) => load({ type: "f64", program: lowerSystem(model) }));
}

/** The spec's target L, in f64. */
export function instantiateTarget(spec: SpecSource, options: SpecOptions = {}): Linearizer {
  return withSpec(spec, options, ({ model }) => load({ type: "f64", program: lowerTarget(model) }));
}
