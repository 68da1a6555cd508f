/** `npm start`: the paper's amplifier, from its spec to the SNR of the emitted code. */
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

const STEPS = [
  "compile examples/amplifier.yaml --out generated --emit ts,c",
  "check examples/amplifier.yaml",
  "simulate examples/amplifier.yaml --input examples/amplifier-input.csv --iterations 6",
];

for (const step of STEPS) {
  console.log(`\n$ npx volterrac ${step}`);
  const args = ["dist/cli/main.js", ...step.split(" ")];
  const { status } = spawnSync(process.execPath, args, { cwd: ROOT, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}
