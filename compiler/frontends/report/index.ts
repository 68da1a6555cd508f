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
import { check, compile, explain } from "../api.ts";
import { describeModel } from "../text/analysis.ts";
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
  ["diagram", "Block diagram", diagramSection],
  ["model", "Model", modelSection],
  ["kernels", "Kernels", kernelSection],
  ["convergence", "Convergence", convergenceSection],
  ["iterations", "Iterations", iterationSection],
  ["signals", "Before and after", signalSection],
  ["tracking", "Tracking", trackingSection],
  ["cost", "Cost", costSection],
  ["code", "Emitted code", codeSection],
] as const;

function subjectOf(spec: LoadedSpec, options: ReportOptions): Subject {
  const { type, blockSize, core } = codeOptions(options);
  const { model, proof, lowering } = runPasses(spec, { type, blockSize, core });
  const [simulation, signals] = observe(spec, { ...options, compare: false });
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
