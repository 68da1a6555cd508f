/** One HTML page about a linearizer. It needs no script and no other file. */
import { warningsOf } from "../datasheet.ts";
import { describeModel } from "../describe/analysis.ts";
import { designOf } from "../design.ts";
import { render } from "../emit/template.ts";
import { observe } from "../measure/simulate.ts";
import { codeOptions } from "../options.ts";
import { check, compile, explain } from "../pipeline.ts";
import { withSpec } from "../source.ts";
import type { SpecSource } from "../source.ts";
import type { LoadedSpec } from "../spec/read.ts";
import { convergenceSection, iterationSection } from "./convergence.ts";
import { diagramSection } from "./diagram.ts";
import { escape } from "./html.ts";
import { codeSection, costSection } from "./implementation.ts";
import { kernelSection, modelSection } from "./mathematics.ts";
import { signalSection } from "./signals.ts";
import type { ReportOptions, Subject } from "./subject.ts";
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
  ["cost", "Cost", costSection],
  ["code", "Emitted code", codeSection],
] as const;

function subjectOf(spec: LoadedSpec, options: ReportOptions): Subject {
  const { type, blockSize } = codeOptions(options);
  const design = designOf(spec.model);
  const { model } = design;
  const [simulation, signals] = observe(spec, { ...options, compare: false });
  const measured = { ...simulation, ...signals };
  const { files, analysis, warnings } = compile(spec, { type, blockSize, emit: ["ts", "c"], verify: false });
  return {
    options,
    model,
    design,
    analysis,
    measured,
    files,
    explanation: explain(spec, options),
    fixed: check(spec, { type }).fixed,
    warnings: [...new Set([...warnings, ...measured.warnings])],
  };
}

/** The same spec and options give the same bytes. Throws an InputError for bad input. */
export function report(spec: SpecSource, options: ReportOptions = {}): Report {
  return withSpec(spec, options, (loaded) => {
    const subject = subjectOf(loaded, options);
    const { model, design, warnings } = subject;
    const inVerdict = warningsOf(design);
    const html = render("report", {
      name: escape(model.name),
      summary: escape(`${describeModel(model, model.iterations)}, in ${codeOptions(options).type}`),
      verdict: verdictSection({ ...subject, warnings: warnings.filter((text) => !inVerdict.includes(text)) }).join(
        "\n",
      ),
      sections: SECTIONS.map(([id, title, write]) => ({ id, title, body: write(subject).filter(Boolean).join("\n") })),
    });
    return { html, warnings };
  });
}
