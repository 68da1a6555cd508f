/** What generated/ should hold: TypeScript and C for each spec in examples/. */
import { readFileSync, readdirSync } from "node:fs";

const EXAMPLES = new URL("../examples/", import.meta.url);

export const GENERATED = new URL("../generated/", import.meta.url);

/** `compile` is the API's function, from the build or from the source. */
export function galleryFiles(compile) {
  return readdirSync(EXAMPLES)
    .filter((fileName) => fileName.endsWith(".yaml"))
    .flatMap((fileName) => compile(readFileSync(new URL(fileName, EXAMPLES)), { fileName, emit: ["ts", "c"] }).files);
}
