/** `npm run generate`: renews generated/ from examples/, and the manual's plots. */
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { lineChart } from "../dist/frontends/report/chart.js";
import * as api from "../dist/index.js";
import { SNR_PLOT, SPECTRA_PLOT, measure, plotOf, spectraIn } from "./figures.js";
import { GENERATED, galleryFiles } from "./gallery.js";

const BIN = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));

/** Runs the README's first commands as they stand there, and gives the page that they write. */
function readmePage() {
  const [, block] = /```sh\r?\n(.*?)```/s.exec(readFileSync(new URL("../README.md", import.meta.url), "utf8"));
  const cwd = mkdtempSync(join(tmpdir(), "volterrac-readme-"));
  try {
    for (const [, args] of block.matchAll(/^npx volterrac (.*)/gm)) {
      execFileSync(process.execPath, [BIN, ...args.split(" ")], { cwd });
    }
    return readFileSync(join(cwd, "spectra.html"), "utf8");
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

const files = galleryFiles(api.compile);
rmSync(GENERATED, { recursive: true, force: true });
mkdirSync(GENERATED);
for (const { name, content } of files) {
  writeFileSync(new URL(name, GENERATED), content, { flag: "wx" });
  console.log(`wrote generated/${name}`);
}

writeFileSync(SNR_PLOT, plotOf(measure(api)[0], lineChart));
console.log("wrote docs/snr.svg");
writeFileSync(SPECTRA_PLOT, spectraIn(readmePage()));
console.log("wrote docs/spectra.svg");
