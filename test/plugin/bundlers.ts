/** For each bundler, the files and the command that turn main.js into out/main.js, beside a rival plugin for YAML. */
const RIVAL = `{ name: "rival", enforce: "pre", transform: (_, id) => (/\\.(ya?ml|json)($|\\?)/.test(id) ? "export default 0" : null) }`;

export const VITE = "../node_modules/vite/bin/vite.js";

export const BUNDLERS = {
  vite: {
    command: [VITE, "build"],
    files: (options) => ({
      "vite.config.js": `import volterrac from "volterrac/vite";
        export default { plugins: [${RIVAL}, volterrac(${options})],
          build: { outDir: "out", lib: { entry: "main.js", formats: ["es"], fileName: "main" } } };`,
    }),
  },
  rollup: {
    command: ["../node_modules/rollup/dist/bin/rollup", "--config", "rollup.config.cjs"],
    files: (options) => ({
      "rollup.config.cjs": `module.exports = { input: "main.js", output: { dir: "out" },
        plugins: [${RIVAL}, require("volterrac/rollup").default(${options})] };`,
    }),
  },
  esbuild: {
    command: ["build.js"],
    files: (options) => ({
      "build.js": `import { build, context } from "esbuild";
        import volterrac from "volterrac/esbuild";
        const settings = { entryPoints: ["main.js"], bundle: true, outdir: "out", loader: { ".yaml": "text" }, plugins: [volterrac(${options})] };
        if (process.argv.includes("--watch")) await (await context(settings)).watch();
        else await build(settings).catch(() => (process.exitCode = 1));`,
    }),
  },
  webpack: {
    command: ["build.cjs"],
    files: (options) => ({
      "rival.cjs": `module.exports = () => "0";`,
      "build.cjs": `require("webpack")({
          mode: "none", entry: "./main.js", output: { path: __dirname + "/out" }, watch: process.argv.includes("--watch"),
          module: { rules: [{ test: /\\.ya?ml$/, type: "json", use: "./rival.cjs" }] },
          plugins: [require("volterrac/webpack")(${options})],
        }, (error, stats) => {
          console.log(error ?? stats.toString("errors-warnings"));
          process.exitCode = stats.hasErrors() ? 1 : 0;
        });`,
    }),
  },
};
