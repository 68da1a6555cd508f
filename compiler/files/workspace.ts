/** Loads the SIMD kernels that the build has assembled. */
import { readFileSync } from "node:fs";
import { PLAIN, simdWorkspace } from "../math/numbers/inner-products.ts";
import type { Simd, Workspace } from "../math/numbers/inner-products.ts";
import { inPackage } from "./package.ts";

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Simd };
};

/** The next piece of work finds its pages mapped already, and the collector may still free them once a fit is over. */
let idle: WeakRef<Simd> | undefined;

function load(): Simd | undefined {
  try {
    return new WebAssembly.Instance(new WebAssembly.Module(readFileSync(inPackage("dist/inner-products.wasm"))))
      .exports;
  } catch {
    // This Node has no WebAssembly, no SIMD, or no address space for the memory.
    return undefined;
  }
}

/** The workspace's columns must not outlive `work`. */
export function withWorkspace<Result>(work: (space: Workspace) => Result): Result {
  const simd = idle?.deref() ?? load();
  if (!simd) return work(PLAIN);
  idle = undefined;
  const result = work(simdWorkspace(simd));
  idle = new WeakRef(simd);
  return result;
}
