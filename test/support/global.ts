/** Around the whole run: an up-to-date dist/, and one scratch folder. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export function setup({ provide }) {
  execFileSync(process.execPath, [fileURLToPath(new URL("../../scripts/setup.js", import.meta.url))], {
    stdio: "inherit",
  });
  const scratch = mkdtempSync(join(tmpdir(), "volterrac-test-"));
  provide("scratch", scratch);
  return () => rmSync(scratch, { recursive: true, force: true });
}
