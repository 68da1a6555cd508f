/**
 * The two threads of a job from background.ts. The first only watches the second, which works: a thread that runs out of
 * memory cannot say so, and one that waits hears no events.
 */
import { Worker, workerData } from "node:worker_threads";
import { type Order, STATE } from "./background.ts";

const { order, isWatched } = workerData as { order: Order; isWatched?: boolean };
const { url, name, args, port, state } = order;

function finish(): void {
  Atomics.store(state, 0, STATE.over);
  Atomics.notify(state, 0);
}

if (isWatched) {
  port.postMessage({ result: (await import(url))[name](...args) }, []);
  finish();
} else {
  const worker = new Worker(new URL(import.meta.url), { workerData: { order, isWatched: true }, transferList: [port] });
  worker.on("error", finish).on("exit", finish);
  Atomics.compareExchange(state, 0, STATE.starting, STATE.working);
}
