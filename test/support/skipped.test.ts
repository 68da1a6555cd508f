import { afterEach, expect, test, vi } from "vitest";
import { NO_CAPTURES, noTools, summarize } from "./skipped.ts";
import { needs } from "./workspace.ts";

afterEach(() => vi.unstubAllEnvs());

test("the summary counts each reason, and names each package once", () => {
  expect(summarize([])).toBe("");
  expect(summarize([noTools(["gcc"]), NO_CAPTURES, noTools(["cc", "ninja"]), noTools(["gcc"])]).split("\n")).toEqual([
    "Skipped tests, by what they lack:",
    `    1  ${NO_CAPTURES}`,
    "    1  no tool: cc, ninja",
    "    2  no tool: gcc",
    "To get the tools on Debian:",
    "  sudo apt-get install gcc ninja-build",
  ]);
});

test("the advice names the packages that hold the tools", () => {
  expect(
    summarize([noTools(["avr-gcc", "avr-g++", "avr-size", "objdump"])])
      .split("\n")
      .at(-1),
  ).toBe("  sudo apt-get install avr-libc binutils binutils-avr gcc-avr");
});

test("a missing tool skips a test, but fails it in CI", () => {
  const skip = vi.fn();
  vi.stubEnv("CI", "");
  needs({ skip }, process.execPath);
  needs({ skip }, process.execPath, "volterrac-absent-tool");
  expect(skip.mock.calls).toEqual([["no tool: volterrac-absent-tool"]]);
  vi.stubEnv("CI", "true");
  expect(() => needs({ skip }, "volterrac-absent-tool")).toThrow("no tool: volterrac-absent-tool");
});
