import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { SlowestFirst } from "./test/support/order.ts";
import { skippedReporter } from "./test/support/skipped.ts";

const DIST = fileURLToPath(new URL("dist/", import.meta.url));

/** For `npm run check`: a quick file from each folder of tests, but for those of the package and the bundlers. */
const QUICK = [
  "analysis/stages",
  "calibrate/tone",
  "cli/pipes",
  "docs/links",
  "emitted/recursions",
  "examples/adc",
  "files/exports",
  "firmware/example",
  "fit/receiver",
  "fixed/slices",
  "hardware/pipeline",
  "layers",
  "reference/reference",
  "released/names",
  "report/report",
  "runtime/fixed",
  "signals/latency",
  "spec/read",
  "support/skipped",
].map((name) => `test/${name}.test.ts`);

export default defineConfig(({ mode }) => ({
  // Tests name the sources and run their build: Node runs that natively, and keeps it warm from one file to the next.
  // The command is built as a bundle, so its modules run from their source.
  resolve: { alias: [{ find: /^(?:\.\.\/)+compiler\/(?!frontends\/cli\/)(.*)\.ts$/, replacement: `${DIST}$1.js` }] },
  test: {
    include: mode === "quick" ? QUICK : ["test/**/*.test.{ts,js}"],
    globalSetup: "test/support/global.ts",
    reporters: ["default", skippedReporter],
    server: { deps: { external: [/\/dist\//] } },
    isolate: false,
    maxWorkers: "100%",
    // Algebra makes many short-lived objects. A young generation of 64 MB takes an eighth off a calibration's time.
    execArgv: ["--min-semi-space-size=64", "--max-semi-space-size=64"],
    sequence: { sequencer: SlowestFirst },
    // Tests wait for C compilers on machines of any speed. The limits only catch a hang.
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
}));
