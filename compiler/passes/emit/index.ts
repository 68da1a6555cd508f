/** The files of each language. */
import { pipeline } from "../hardware/index.ts";
import { emitC } from "./c/index.ts";
import { fileStem } from "./names.ts";
import { emitScript } from "./ts/index.ts";
import type { EmittedFile, Unit } from "./unit.ts";
import { openScript } from "./verify.ts";
import { emitVerilog } from "./verilog/index.ts";
import { emitKernel } from "./wasm/index.ts";

export const LANGUAGES = ["ts", "js", "c", "wat", "verilog"] as const;

export type Language = (typeof LANGUAGES)[number];

/** With neither of these, the TypeScript compiler is not loaded. */
export interface Extras {
  readonly verify?: boolean;
  readonly declarations?: boolean;
}

function scriptFiles(
  unit: Unit,
  languages: readonly Language[],
  { verify = true, declarations = true }: Extras,
): EmittedFile[] {
  const { typescript, javascript } = emitScript(unit);
  const stem = fileStem(unit.name);
  const isDeclared = declarations && languages.includes("js");
  const checked = verify || isDeclared ? openScript(typescript) : undefined;
  if (verify) checked!.verify();
  return [
    ...(languages.includes("ts") ? [{ name: `${stem}.ts`, content: typescript }] : []),
    ...(languages.includes("js") ? [{ name: `${stem}.js`, content: javascript }] : []),
    ...(isDeclared ? [{ name: `${stem}.d.ts`, content: checked!.declarations() }] : []),
  ];
}

export function emit(unit: Unit, languages: readonly Language[], extras: Extras): EmittedFile[] {
  return [
    ...(languages.some((language) => language === "ts" || language === "js")
      ? scriptFiles(unit, languages, extras)
      : []),
    ...(languages.includes("c") ? emitC(unit) : []),
    ...(languages.includes("wat") ? [{ name: `${fileStem(unit.name)}.wat`, content: emitKernel(unit).text }] : []),
    ...(languages.includes("verilog") ? emitVerilog(unit, pipeline(unit.program, unit.samplesPerClock)) : []),
  ];
}
