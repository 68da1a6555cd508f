/**
 * What a page of the manual asks its reader to do.
 *
 * - A `yaml` block whose first line is `# NAME.yaml` is a file that the reader saves.
 * - In `sh` blocks, the lines that start with `volterrac` or `npx volterrac` are its commands.
 */
import { spawn } from "node:child_process";
import { blocksOf } from "./pages.ts";

const COMMAND = /^(npx )?volterrac /;

export const linesOf = (page) => blocksOf(page, "sh").flatMap((block) => block.replaceAll("\\\n", "").split("\n"));

export const commandsOf = (page) => linesOf(page).filter((line) => COMMAND.test(line));

export function savedFilesOf(page) {
  const named = blocksOf(page, "yaml").map((block) => [/^# (\S+\.yaml)\n/.exec(block)?.[1], block]);
  return Object.fromEntries(named.filter(([name]) => name));
}

/** Rejects unless the command succeeds. One that watches is stopped once it says that it does. */
export function runCommand(bin, folder, line) {
  const script = `exec "$0" "$1" ${line.replace(COMMAND, "")}`;
  const child = spawn("sh", ["-c", script, process.execPath, bin], {
    cwd: folder,
    stdio: ["ignore", "ignore", "pipe"],
  });
  let said = "";
  child.stderr.on("data", (chunk) => {
    said += chunk;
    if (line.includes("--watch") && /watching/i.test(said)) child.kill();
  });
  return new Promise((resolve, reject) => {
    child.on("close", (status) => (status === 0 || child.killed ? resolve() : reject(new Error(`${line}\n${said}`))));
  });
}
