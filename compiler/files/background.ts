/** Work for a second core. This thread can do each job too, so a worker only ever saves time. */
import { availableParallelism } from "node:os";
import type * as Threads from "node:worker_threads";
import { loadLibrary } from "./library.ts";
import { inPackage } from "./package.ts";

/** What survives the copy to another thread: data, without functions or methods. */
export type Cloneable<T> = T extends (...args: never[]) => unknown
  ? never
  : T extends ArrayBufferView | string | number | boolean
    ? T
    : T extends ReadonlyMap<infer Key, infer Value>
      ? ReadonlyMap<Cloneable<Key>, Cloneable<Value>>
      : T extends ReadonlySet<infer Item>
        ? ReadonlySet<Cloneable<Item>>
        : T extends readonly (infer Item)[]
          ? readonly Cloneable<Item>[]
          : { [Key in keyof T]: Cloneable<T[Key]> };

/** Waits for the result. */
export interface Job<Result> {
  (): Result;
  /** Frees the other core. A later wait does the work in this thread. */
  cancel(): void;
}

/** What a worker is told. */
export interface Order {
  readonly url: string;
  readonly name: string;
  readonly args: readonly unknown[];
  readonly port: Threads.MessagePort;
  readonly state: Int32Array;
}

export const STATE = { starting: 0, working: 1, over: 2 };

function start(module: string, name: string, args: readonly unknown[]) {
  const { MessageChannel, Worker, receiveMessageOnPort } = loadLibrary<typeof Threads>("node:worker_threads");
  const { port1, port2: port } = new MessageChannel();
  const state = new Int32Array(new SharedArrayBuffer(4));
  const order: Order = { url: inPackage(`dist/${module.replace(/\.ts$/, ".js")}`).href, name, args, port, state };
  const options = { workerData: { order }, transferList: [port], execArgv: [] };
  const worker = new Worker(inPackage("dist/files/background-worker.js"), options);
  worker.on("error", () => {}).unref();
  return {
    stop: (): void => void worker.terminate(),
    answer(): { result: unknown } | undefined {
      // A worker that has not begun may never do so, and is not waited for.
      Atomics.wait(state, 0, STATE.working);
      return receiveMessageOnPort(port1)?.message;
    },
  };
}

/**
 * Starts a pure function that `module` exports: `inBackground("lab/linearizers/direct.ts", { fitDirect }, capture)`.
 * Where no worker gives a result, the wait calls the function itself, and so throws its errors as they are.
 * Callers are synchronous: a job that still runs when this thread returns to its event loop is abandoned, and is stopped.
 */
export function inBackground<Args extends unknown[], Result>(
  module: string,
  named: Readonly<Record<string, (...args: Args) => Result>>,
  ...args: NoInfer<Args & { [K in keyof Args]: Cloneable<Args[K]> }>
): [Result] extends [Cloneable<Result>] ? Job<Result> : never;
export function inBackground(
  module: string,
  named: Readonly<Record<string, (...args: unknown[]) => unknown>>,
  ...args: unknown[]
): Job<unknown> {
  const [name, work] = Object.entries(named)[0]!;
  // Both threads work on copies and give copies, so that it cannot matter which of them does the job.
  const copies = structuredClone(args);
  let worker: ReturnType<typeof start> | undefined;
  let answer: { result: unknown } | undefined;
  try {
    if (availableParallelism() > 1) worker = start(module, name, copies);
  } catch {
    // Node's permissions or the system's limits allow no thread.
  }
  const cancel = (): void => {
    worker?.stop();
    worker = undefined;
  };
  setImmediate(cancel).unref();
  const wait = (): unknown => {
    answer ??= worker?.answer();
    cancel();
    answer ??= { result: structuredClone(work(...copies)) };
    return answer.result;
  };
  return Object.assign(wait, { cancel });
}
