/** Preloaded into a measured process: leaves its use of the machine in the working folder. */
import { writeFileSync } from "node:fs";

process.on("exit", () => writeFileSync("usage.json", JSON.stringify(process.resourceUsage())));
