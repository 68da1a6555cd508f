/** Synchronous access to an HDF5 file. The library runs in a worker thread, for which this thread waits. */
import { resolve } from "node:path";
import type * as Threads from "node:worker_threads";
import { type ByteSource, readWhole } from "../bytes.ts";
import { loadLibrary } from "../library.ts";
import { inPackage } from "../package.ts";
import { fail } from "../table.ts";
import { failDamaged } from "./value.ts";

export interface ElementType {
  /** HDF5's class of type: 0 for integers, 1 for floats. */
  readonly type: number;
  /** In bytes. */
  readonly size: number;
  readonly signed: boolean;
  readonly compound_type?: { readonly members: readonly (ElementType & { name: string; offset: number })[] };
}

/** A group, which has members, or a dataset, which has metadata. */
export interface Entry {
  readonly path: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly members?: readonly (readonly [name: string, address: string | undefined])[];
  readonly metadata?: ElementType & { readonly shape: number[] | null; readonly ref_type?: string };
  /** The addresses in a dataset of references. */
  readonly references?: readonly string[];
}

/** A box of a dataset's elements, which take `length` bytes. */
interface Slab {
  readonly path: string;
  readonly offset: readonly number[];
  readonly count: readonly number[];
  readonly length: number;
}

export interface Hdf5File {
  /** The entries by their addresses, the root first. It stops once there are more than `limit`. */
  list(limit: number): Map<string, Entry>;
  /** Little-endian, whatever the file's order. */
  read(slab: Slab): Uint8Array;
}

interface Thread {
  readonly worker: Threads.Worker;
  readonly port: Threads.MessagePort;
  readonly signals: Int32Array;
  /** The one file that it holds open. */
  source?: ByteSource;
}

const [ANSWERED, STEPS] = [0, 1];
/** A damaged file can send the library into a loop. */
const PATIENCE_SECONDS = 60;
let running: Thread | undefined;

function start({ MessageChannel, Worker }: typeof Threads): Thread {
  const { port1: port, port2 } = new MessageChannel();
  const signals = new Int32Array(new SharedArrayBuffer(8));
  const options = { workerData: { port: port2, signals }, transferList: [port2], execArgv: [] };
  const worker = new Worker(inPackage("compiler/files/mat/hdf5-worker.js"), options);
  // A thread that dies gives no answer, and that is reported.
  worker.on("error", () => {}).unref();
  return { worker, port, signals };
}

function waitWhileItWorks(signals: Int32Array): void {
  for (let steps = -1; steps !== Atomics.load(signals, STEPS);) {
    steps = Atomics.load(signals, STEPS);
    if (Atomics.wait(signals, ANSWERED, 0, 1000 * PATIENCE_SECONDS) !== "timed-out") return;
  }
}

/** The last line of the library's trace is the cause. */
function causeOf(trace: string): string {
  return [...trace.matchAll(/\(\): (.*)/g)].at(-1)?.[1] ?? trace.split("\n")[0]!;
}

export function openHdf5(source: ByteSource): Hdf5File {
  const { file } = source;
  const threads = loadLibrary<typeof Threads>("node:worker_threads");
  const pathOrBytes = source.isOnDisk ? resolve(file) : readWhole(source);
  const ask = <Result>(question: object): Result => {
    const thread = (running ??= start(threads));
    Atomics.store(thread.signals, ANSWERED, 0);
    thread.port.postMessage({ ...question, source: thread.source === source ? undefined : pathOrBytes }, []);
    thread.source = source;
    waitWhileItWorks(thread.signals);
    const answer = threads.receiveMessageOnPort(thread.port)?.message as
      { result?: Result; error?: string; isLoaded?: boolean } | undefined;
    if (answer?.result) return answer.result;
    // After an error, the library's state cannot be trusted with another file.
    running = undefined;
    void thread.worker.terminate();
    if (/(out of|enough) memory|memory allocation|allocate|allocation failed/i.test(answer?.error ?? "")) {
      const hint = "free some memory or raise the limit on it (ulimit -v), or save the file in MATLAB with -v7";
      fail(file, "the HDF5 reader has too little memory", hint);
    }
    if (answer?.isLoaded === false) fail(file, `h5wasm did not load: ${answer.error}`, "install volterrac again");
    return failDamaged(file, causeOf(answer?.error ?? `the HDF5 library was stuck for ${PATIENCE_SECONDS} s`));
  };
  return { list: (limit) => ask({ limit }), read: (slab) => ask({ slab }) };
}
