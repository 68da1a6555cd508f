/** Instructions, flash, RAM and stack on an emulated Cortex-M4F, beside Faust and the generic evaluator, and on an M55. */
import { GCC, M0, M55, QEMU } from "../../firmware/target.js";
import { CALL, emittedFixed, emittedFloat, faust, generic } from "../cortex.js";
import { faustForms } from "../peers/faust.js";
import { atLeast, atMost, paragraph, progress, table } from "../table.js";
import { thermistorTable } from "../thermistor.js";
import { versionOf } from "../tools.js";

const OURS = ["-O2", "-fno-math-errno"];
const PEERS = [OURS, ["-O2", "-ffast-math"], ["-O3", "-ffast-math"]];
const PER_SAMPLE = "f32, per sample";
const DEFAULT = "f32";
const Q15_ON_M0 = "q15, Cortex-M0";

/** The M0's instructions on a board with room for the signals, and with a timer that counts them. */
const M0_ON_MPS2 = { ...M0, machine: "mps2-an385", flags: M0.flags.filter((flag) => !flag.includes("RAM_SIZE")) };

const TARGETS = {
  amplifier: {
    [PER_SAMPLE]: { instructions: 110, flash: 2500, ram: 128 },
    [DEFAULT]: { instructions: 110, flash: 2500 },
    q15: { instructions: 110 },
    [Q15_ON_M0]: { instructions: 250 },
  },
  gan_pa: { q15: { instructions: 700 }, [Q15_ON_M0]: { instructions: 3000 } },
};

const fewest = (results) => results.toSorted((a, b) => a.instructions - b.instructions)[0];
const bestBuild = async (builds) => fewest(await Promise.all(builds));

/** The core has no vectors, but `-vec` also turns delay lines into buffers that need no shifting. */
function faustVariants(model) {
  const contiguous = ["-mcd", String(Math.max(16, model.memory))];
  return faustForms(model).flatMap((form) => [
    { form, options: ["-scal"] },
    { form, options: ["-scal", "-mcd", "0"] },
    { form, options: ["-scal"], staged: true },
    { form, options: ["-vec", "-vs", String(CALL), ...contiguous], staged: true },
  ]);
}

function bestFaust(workload) {
  if (!versionOf("faust")) return undefined;
  return bestBuild(
    faustVariants(workload.model).flatMap((variant) => PEERS.map((flags) => faust(workload, variant, flags))),
  );
}

async function measure(workload, blockSize) {
  progress(`${workload.name} on the Cortex-M4F`);
  return {
    [PER_SAMPLE]: await emittedFloat(workload, 1, OURS),
    [DEFAULT]: await emittedFloat(workload, blockSize, OURS),
    q15: await emittedFixed(workload, "q15", OURS),
    [Q15_ON_M0]: await emittedFixed(workload, "q15", OURS, M0_ON_MPS2),
    q31: await emittedFixed(workload, "q31", OURS),
    Faust: await bestFaust(workload),
    generic: await bestBuild(PEERS.map((flags) => generic(workload, flags))),
  };
}

function rowOf(name, code, { instructions, flash, ram, stack } = {}) {
  const targets = TARGETS[name]?.[code] ?? {};
  const bytes = (value, target) => (target ? atMost(value, target, "") : value?.toLocaleString("en-US"));
  return {
    case: name,
    code,
    instructions: atMost(instructions, targets.instructions, ""),
    flash: bytes(flash, targets.flash),
    RAM: bytes(ram, targets.ram),
    stack: bytes(stack),
  };
}

/** The default build, with Helium and with the same core's FPU alone. */
async function heliumTable(workloads, blockSize) {
  const rows = [];
  for (const workload of workloads) {
    progress(`${workload.name} on the ${M55.name}`);
    for (const compiler of ["gcc", "clang"].filter((name) => name === "gcc" || versionOf(name))) {
      const build = (...flags) => emittedFloat(workload, blockSize, [...OURS, ...flags], { core: M55, compiler });
      const [helium, scalar] = [await build(), await build("-mcpu=cortex-m55+nomve")];
      rows.push({
        ...rowOf(workload.name, compiler, helium),
        "without Helium": atMost(scalar.instructions, undefined, ""),
      });
    }
  }
  paragraph(`## ${M55.name}\n\nf32 with Helium, measured in the same way.`);
  table(rows);
}

export async function firmwareSection(workloads, { blockSize }) {
  if (!versionOf(GCC) || !versionOf(QEMU)) return paragraph(`Section \`firmware\` needs ${GCC} and ${QEMU}.`);
  const cases = [];
  for (const workload of workloads) cases.push([workload.name, await measure(workload, blockSize)]);

  paragraph(`## Cortex-M4F

${versionOf(GCC)}; ${versionOf(QEMU)}.
Instructions, not cycles, per sample in calls of ${CALL}, and bytes. volterrac has \`${OURS.join(" ")}\`; the peers
have the options and flags that give them the fewest instructions.`);
  table(cases.flatMap(([name, results]) => Object.entries(results).map(([code, result]) => rowOf(name, code, result))));
  table(
    cases.map(([name, results]) => {
      const against = (code) => atLeast(results.Faust?.instructions / results[code].instructions, 1, "×");
      return {
        case: name,
        "per sample against Faust": against(PER_SAMPLE),
        "f32 against Faust": against(DEFAULT),
        "Faust's settings": results.Faust?.settings,
      };
    }),
  );
  await thermistorTable(OURS, M0_ON_MPS2);
  await heliumTable(workloads, blockSize);
}
