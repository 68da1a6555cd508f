/** volterrac/client: what is known of a spec's module before a build has written its declaration. */

declare module "volterrac:linearizer" {
  export const INFO: {
    readonly mode: "post" | "pre";
    readonly method: string;
    readonly channels: 1 | 2;
    readonly inputBound: number;
    readonly iterations: number;
    readonly latency: number;
    readonly psi: number;
    readonly certified: boolean;
    readonly maxInputBound: number;
    readonly contraction: number | null;
    readonly errorBounds: readonly number[];
    readonly errorBound: number;
    readonly [fact: string]: number | boolean | string | readonly number[] | null;
  };

  export default class Linearizer<Samples = Float64Array | Float32Array | Int16Array | Int32Array> {
    /** Only with the option `wasm`: whether WebAssembly is in use. */
    readonly wasm?: boolean;
    /** Only with the option `wasm`: why it is not. */
    readonly wasmFailure?: string;
    reset(): void;
    seek(n: number): void;
    process(input: Samples, output: Samples): void;
    /** For real signals. */
    step(sample: number): number;
    /** For complex signals. */
    step(i: number, q: number, output: Samples | number[]): void;
    /** Only where a parameter has a range. */
    setParameter(name: string, value: number): void;
    /** Only with runtime coefficients. */
    load(values: ArrayLike<number>): void;
    /** Only with runtime coefficients. */
    psi(values: ArrayLike<number>): number;
    /** Only with runtime coefficients in fixed point, where `load` takes words. */
    loadFloats(values: ArrayLike<number>): void;
    /** Only with runtime coefficients. Below 1 if the set is proved to converge. */
    contraction(values: ArrayLike<number>): number;
  }
}

declare module "*.volterra.yaml" {
  export { default, INFO } from "volterrac:linearizer";
}

declare module "*.volterra.yml" {
  export { default, INFO } from "volterrac:linearizer";
}

declare module "*.volterra.json" {
  export { default, INFO } from "volterrac:linearizer";
}

declare module "*type=f64" {
  import Linearizer from "volterrac:linearizer";
  export { INFO } from "volterrac:linearizer";
  export default class extends Linearizer<Float64Array> {}
}

declare module "*type=f32" {
  import Linearizer from "volterrac:linearizer";
  export { INFO } from "volterrac:linearizer";
  export default class extends Linearizer<Float32Array> {}
}

declare module "*?wasm" {
  export { default, INFO } from "volterrac:linearizer";
}

declare module "*type=f64&wasm" {
  import Linearizer from "volterrac:linearizer";
  export { INFO } from "volterrac:linearizer";
  export default class extends Linearizer<Float64Array> {}
}

declare module "*type=f32&wasm" {
  import Linearizer from "volterrac:linearizer";
  export { INFO } from "volterrac:linearizer";
  export default class extends Linearizer<Float32Array> {}
}

declare module "*type=q15" {
  import Linearizer from "volterrac:linearizer";
  export { INFO } from "volterrac:linearizer";
  export default class extends Linearizer<Int16Array> {}
}

declare module "*type=fpga" {
  import Linearizer from "volterrac:linearizer";
  export { INFO } from "volterrac:linearizer";
  export default class extends Linearizer<Int16Array> {}
}

declare module "*type=q31" {
  import Linearizer from "volterrac:linearizer";
  export { INFO } from "volterrac:linearizer";
  export default class extends Linearizer<Int32Array> {}
}
