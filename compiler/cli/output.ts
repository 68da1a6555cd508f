/** Results go to standard output, and diagnostics to standard error. */

/** `fault` is EX_SOFTWARE of sysexits.h, so that a crash is never taken for a check that said no. */
export const EXIT = { checkFailed: 1, badInput: 2, fault: 70 } as const;

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

/** A number that is not finite becomes null. */
export function printJson(value: object): void {
  print(JSON.stringify(value, undefined, 2));
}

export function warn(warnings: readonly string[]): void {
  for (const warning of warnings) console.error(`warning: ${warning}`);
}
