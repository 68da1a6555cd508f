/** One HTML page about a linearizer. It needs no script and no other file. */
import { observe } from "../../lab/measure/simulate.ts";
import { runPasses } from "../../passes/chain.ts";
import { warningsOf } from "../../passes/emit/banner.ts";
import { render } from "../../passes/emit/template.ts";
import { codeOptions } from "../../passes/options.ts";
import { isFixed } from "../../passes/program/number-type.ts";
import type { LoadedSpec } from "../../passes/spec/read.ts";
import { withSpec } from "../../passes/spec/source.ts";
import type { SpecSource } from "../../passes/spec/source.ts";
import { testInputOf } from "../../passes/test-input.ts";
import { check, compile, explain } from "../api.ts";
import { describeModel } from "../text/analysis.ts";
import { baselineOf, ownBandOf } from "./baseline.ts";
import { convergenceSection, iterationSection } from "./convergence.ts";
import { diagramSection } from "./diagram.ts";
import { escape } from "./html.ts";
import { codeSection, costSection } from "./implementation.ts";
import { kernelSection, modelSection } from "./mathematics.ts";
import { signalSection } from "./signals.ts";
import type { ReportOptions, Subject } from "./subject.ts";
import { trackingSection } from "./tracking.ts";
import { verdictSection } from "./verdict.ts";

export interface Report {
  readonly html: string;
  readonly warnings: readonly string[];
}

const SECTIONS = [
  ["signals", "Before and after", signalSection],
  ["tracking", "Tracking", trackingSection],
  ["iterations", "Iterations", iterationSection],
  ["cost", "Cost", costSection],
  ["diagram", "Block diagram", diagramSection],
  ["model", "Model", modelSection],
  ["kernels", "Kernels", kernelSection],
  ["convergence", "Convergence", convergenceSection],
  ["code", "Emitted code", codeSection],
] as const;

function subjectOf(spec: LoadedSpec, options: ReportOptions): Subject {
  const { type, blockSize, core } = codeOptions(options);
  const { model, proof, lowering } = runPasses(spec, { type, blockSize, core });
  // A closed loop needs a longer signal, and makes its own.
  const isChosen = [options.input, options.tone, options.bandwidth, model.tracking].some(
    (given) => given !== undefined,
  );
  const ownBand = isChosen ? undefined : ownBandOf(spec);
  const input = ownBand === undefined ? options.input : testInputOf(model, ownBand);
  const [simulation, signals] = observe(spec, { ...options, input, compare: false });
  const measured = { ...simulation, ...signals };
  const emit = isFixed(type) ? (["ts", "c"] as const) : (["ts", "c", "wat"] as const);
  const { files, analysis, warnings } = compile(spec, { type, blockSize, core, emit, verify: false });
  const { fixed, float } = check(spec, { type });
  return {
    options,
    model,
    proof,
    lowering,
    analysis,
    measured,
    baseline: baselineOf(measured, model.signal),
    ownBand,
    files,
    explanation: explain(spec, options),
    fixed,
    float,
    warnings: [...new Set([...warnings, ...measured.warnings])],
  };
}

/** The same spec and options give the same bytes. Throws an InputError for bad input. */
export function report(spec: SpecSource, options: ReportOptions = {}): Report {
  return withSpec(spec, options, (loaded) => {
    const subject = subjectOf(loaded, options);
    const { model, proof, warnings } = subject;
    const inVerdict = warningsOf(proof);
    const html = render("report", {
      name: escape(model.name),
      kind: "linearizer report",
      summary: escape(`${describeModel(model, model.iterations)}, in ${codeOptions(options).type}`),
      verdict: verdictSection({ ...subject, warnings: warnings.filter((text) => !inVerdict.includes(text)) }).join(
        "\n",
      ),
      sections: SECTIONS.map(([id, title, write]) => ({
        id,
        title,
        body: write(subject).filter(Boolean).join("\n"),
      })).filter(({ body }) => body !== ""),
    });
    return { html, warnings };
  });
}
