/** The emitted JavaScript, which is the TypeScript without its types, beside the peers that run in Node. */
import { emittedScript } from "../emitted.js";
import { faustInstance } from "../peers/faust-wasm.js";
import { faustForms } from "../peers/faust.js";
import { genericEvaluator } from "../peers/generic.js";
import { fastest, race } from "../race.js";
import { atLeast, figure, paragraph, progress, table } from "../table.js";
import { SAMPLES, checkOutput, planar } from "../workload.js";

const WARM_UP = { rounds: 4, seconds: 0.03 };

/** `-vec` is left out: faustwasm 0.18 runs it slower than `-scal`, and gets the output wrong. */
const FAUST_OPTIONS = [["-scal"], ["-scal", "-mcd", "0"]];

function contender(label, pass, check) {
  pass();
  check();
  function time(seconds) {
    let best = Infinity;
    const end = performance.now() + 1e3 * seconds;
    for (let start = performance.now(); start < end; start = performance.now()) {
      pass();
      best = Math.min(best, performance.now() - start);
    }
    return (1e6 * best) / SAMPLES;
  }
  return { label, time };
}

function scriptContender({ name, input, expected }, label, linearizer) {
  const output = new Float64Array(input.length);
  const check = () => checkOutput(`${name}, ${label}`, output, expected, "f64");
  return contender(label, () => linearizer.process(input, output), check);
}

function faustContenders({ name, model, input, expected }, form) {
  return Promise.all(
    FAUST_OPTIONS.map(async (options) => {
      const label = `${form.nested ? "nested" : "listed"}, ${options.join(" ")}`;
      const instance = await faustInstance(model, { form, options }, SAMPLES);
      instance.input.set(planar(input));
      const check = () => checkOutput(`${name}, Faust ${label}`, instance.output, planar(expected), "f64");
      return contender(label, instance.compute, check);
    }),
  );
}

/** V8 optimizes in the background, so the warm-up lasts until no contender gains any more. */
function warmUp(contenders) {
  const before = contenders.map(({ ns }) => ns ?? Infinity);
  race(contenders, WARM_UP);
  if (contenders.some(({ ns }, k) => ns < 0.95 * before[k])) warmUp(contenders);
}

async function measure(workload, options) {
  progress(`${workload.name} in Node`);
  const ours = scriptContender(workload, "volterrac", await emittedScript(workload, options));
  const generic = scriptContender(workload, "generic", genericEvaluator(workload.model));
  const forms = await Promise.all(faustForms(workload.model).map((form) => faustContenders(workload, form)));
  const contenders = [ours, generic, ...forms.flat()];
  warmUp(contenders);
  race(contenders, options.effort);
  const [listed, nested] = forms.map(fastest);
  const faust = fastest(forms.flat());
  return {
    case: workload.name,
    volterrac: figure(ours.ns),
    generic: figure(generic.ns),
    "Faust, listed": figure(listed.ns),
    "Faust, nested": figure(nested?.ns),
    "against generic": atLeast(generic.ns / ours.ns, 5, "×"),
    "against Faust's best": atLeast(faust.ns / ours.ns, 1, "×"),
    "Faust's best": faust.label,
  };
}

export async function jsSection(workloads, options) {
  const rows = [];
  for (const workload of workloads) rows.push(await measure(workload, options));
  paragraph("## JavaScript in f64\n\nNanoseconds per sample. Of Faust's WebAssembly only `compute` is timed.");
  table(rows);
}
