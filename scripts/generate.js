/** `npm run generate`: renews generated/ from examples/. */
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { compile } from "../dist/index.js";
import { GENERATED, galleryFiles } from "./gallery.js";

const files = galleryFiles(compile);
rmSync(GENERATED, { recursive: true, force: true });
mkdirSync(GENERATED);
for (const { name, content } of files) {
  writeFileSync(new URL(name, GENERATED), content, { flag: "wx" });
  console.log(`wrote generated/${name}`);
}
