/** volterrac/rollup */
import type { Plugin } from "rollup";
import { createRollupPlugin } from "unplugin";
import { entry, NAME } from "./entry.ts";
import type { Entry } from "./entry.ts";
import { generate } from "./generate.ts";
import { deliver, requestOf, resolveSpec } from "./hooks.ts";
import type { PluginOptions } from "./options.ts";

function hooksOf(options: PluginOptions): Partial<Plugin> {
  return {
    resolveId: {
      order: "pre",
      handler(source, importer) {
        return resolveSpec(this, source, importer);
      },
    },
    load(id) {
      const request = requestOf(id);
      if (!request) return null;
      const outcome = generate(request, options);
      for (const file of outcome.files) this.addWatchFile(file);
      return deliver(this, request.path, outcome);
    },
  };
}

const volterrac: Entry<Plugin> = entry(
  createRollupPlugin<PluginOptions, false>((options) => ({ name: NAME, rollup: hooksOf(options) })) as Entry<Plugin>,
);

export default volterrac;
export { volterrac as "module.exports" };
export type { PluginOptions };
