/** The files of each language. */
import { emitC } from "./c/index.ts";
import { fileStem } from "./names.ts";
import { emitScript } from "./ts/index.ts";
import type { EmittedFile, Unit } from "./unit.ts";
import { openScript } from "./verify.ts";

export const LANGUAGES = ["ts", "js", "c"] as const;

export type Language = (typeof LANGUAGES)[number];

function scriptFiles(unit: Unit, languages: readonly Language[], verify: boolean): EmittedFile[] {
  const { typescript, javascript } = emitScript(unit);
  const stem = fileStem(unit.name);
  const checked = verify || languages.includes("js") ? openScript(typescript) : undefined;
  if (verify) checked!.verify();
  const files = languages.includes("ts") ? [{ name: `${stem}.ts`, content: typescript }] : [];
  if (!languages.includes("js")) return files;
  return [
    ...files,
    { name: `${stem}.js`, content: javascript },
    { name: `${stem}.d.ts`, content: checked!.declarations() },
  ];
}

export function emit(unit: Unit, languages: readonly Language[], verify: boolean): EmittedFile[] {
  return [
    ...(languages.some((language) => language !== "c") ? scriptFiles(unit, languages, verify) : []),
    ...(languages.includes("c") ? emitC(unit) : []),
  ];
}
