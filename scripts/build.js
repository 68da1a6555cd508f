/**
 * Builds dist/. The API is tsc's output. The command is then bundled into dist/cli/, because Node takes longer to
 * load its 300 modules one by one than a compile takes.
 */
import { execFileSync } from "node:child_process";
import { chmodSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import Handlebars from "handlebars";
import { build } from "rolldown";
import loadWabt from "wabt";
import { toJSONSchema } from "zod";

const RENDERER = resolve("compiler/passes/emit/template.ts");

/**
 * Compiling templates at each start would be a quarter of a compile's time. So the renderer gets a Handlebars that looks
 * a template up by its text and options, and that hands any other to the real one.
 */
function withPrecompiledTemplates(renderer) {
  const options = { noEscape: true };
  const entries = readdirSync("templates")
    .filter((file) => file.endsWith(".hbs"))
    .map((file) => readFileSync(join("templates", file), "utf8").replaceAll("\r\n", "\n"))
    .map(
      (text) => `${JSON.stringify(JSON.stringify([text, options]))}: ${Handlebars.precompile(text, { ...options })}`,
    );
  return `${renderer.replace('require("handlebars")', "precompiled")}
    import runtime from "handlebars/runtime.js";
    const TEMPLATES = { ${entries.join(",\n")} };
    const precompiled = {
      compile(...args) {
        const known = TEMPLATES[JSON.stringify(args)];
        return known ? runtime.template(known) : require("handlebars").compile(...args);
      },
    };`;
}

/** The bundle holds copies of packages, and so must hold their licences. */
function noticesOf(chunks) {
  const files = chunks.flatMap((chunk) => chunk.moduleIds ?? []);
  const folders = new Set(files.flatMap((file) => /^.*node_modules[\\/](?:@[^\\/]+.)?[^\\/]+/.exec(file) ?? []));
  return [...folders].toSorted().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const notice = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    return `${name} ${version} (${license})\n\n${notice ? readFileSync(join(folder, notice), "utf8") : ""}`;
  });
}

rmSync("dist", { recursive: true, force: true });
try {
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" });
} catch {
  process.exit(1);
}

// Draft 7 is the one that editors know best.
const { specSchema } = await import("../dist/passes/spec/schema.js");
const schema = toJSONSchema(specSchema, { io: "input", target: "draft-7" });
writeFileSync("dist/schema.json", `${JSON.stringify(schema, undefined, 2)}\n`);

const { simdText } = await import("../dist/math/numbers/inner-products.js");
const kernels = (await loadWabt()).parseWat("inner-products.wat", simdText(), { simd: true, threads: true });
writeFileSync("dist/inner-products.wasm", kernels.toBinary({}).buffer);

rmSync("dist/frontends/cli", { recursive: true });
const { output } = await build({
  input: "compiler/frontends/cli/main.ts",
  platform: "node",
  plugins: [
    { name: "templates", transform: (code, id) => (resolve(id) === RENDERER ? withPrecompiledTemplates(code) : null) },
  ],
  // Less text to parse at each start. The names stay, so that a fault can still be traced.
  output: { dir: "dist/cli", minify: { compress: false, mangle: false } },
});
chmodSync("dist/cli/main.js", 0o755);
// Last, because setup.js takes this file as the sign of a finished build.
writeFileSync("dist/cli/LICENSES.txt", noticesOf(output).join("\n\n"));
