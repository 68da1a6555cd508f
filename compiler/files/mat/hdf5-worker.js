/**
 * The thread in which the HDF5 library runs, since it starts asynchronously. hdf5.ts asks, and describes the messages.
 * This file is JavaScript because Node loads it as it stands: from the source, from dist/ and from the command's bundle.
 */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { workerData } from "node:worker_threads";

const { port, signals } = workerData;
const [ANSWERED, STEPS] = [0, 1];
let hdf5, library, file, firstComplaint;
// Where it cannot start, the library prints the cause and then throws an error that hides it.
console.error = (text) => (firstComplaint ??= text);

/** The library reads only from a disk. An open file can still be read once its name is gone. */
function open(source) {
  file?.close();
  if (typeof source === "string") return new hdf5.File(source, "r");
  const folder = mkdtempSync(join(tmpdir(), "volterrac-"));
  try {
    writeFileSync(join(folder, "copy.mat"), source);
    return new hdf5.File(join(folder, "copy.mat"), "r");
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function attributesOf(entity) {
  const wanted = Object.entries(entity.attrs).filter(([name]) => /^MATLAB_(class|empty|sparse)$/.test(name));
  return Object.fromEntries(wanted.map(([name, { value }]) => [name, String(value)]));
}

/** Every group and dataset. Their addresses are noted, because the library searches the file to follow a reference. */
function list(limit) {
  const entries = new Map();
  const visit = (entity) => {
    Atomics.add(signals, STEPS, 1);
    if (!(entity instanceof hdf5.Group || entity instanceof hdf5.Dataset)) return undefined;
    const address = entity.create_reference().ref_data.join();
    if (entries.has(address) || entries.size > limit) return address;
    const entry = { path: entity.path, attributes: attributesOf(entity) };
    entries.set(address, entry);
    if (entity instanceof hdf5.Group) {
      const names = entity.keys().filter((name) => name !== "#subsystem#");
      entry.members = names.map((name) => [name, visit(entity.get(name))]);
      return address;
    }
    const { ref_type: referenceType, total_size: count } = (entry.metadata = entity.metadata);
    if (referenceType === "object" && count <= limit) {
      entry.references = [entity.value].flat().map((reference) => reference.ref_data.join());
    }
    return address;
  };
  visit(file);
  return entries;
}

/** The bytes as they are stored. The library's own `slice` would make an array of each complex number. */
function read({ path, offset, count, length }) {
  const pointer = library._malloc(length);
  if (pointer === 0) throw new Error("there is not enough memory");
  const strides = count.map(() => 1n);
  library.get_dataset_data(file.file_id, path, count.map(BigInt), offset.map(BigInt), strides, BigInt(pointer));
  const bytes = library.HEAPU8.slice(pointer, pointer + length);
  library._free(pointer);
  return bytes;
}

port.on("message", async ({ source, limit, slab }) => {
  try {
    hdf5 ??= await import("h5wasm/node");
    library ??= await hdf5.ready;
    library.activate_throwing_error_handler();
    if (source) file = open(source);
    const result = slab ? read(slab) : list(limit);
    port.postMessage({ result }, slab ? [result.buffer] : []);
  } catch (error) {
    const cause = (library ? undefined : firstComplaint) ?? error?.message ?? error;
    port.postMessage({ error: String(cause), isLoaded: library !== undefined });
  }
  Atomics.store(signals, ANSWERED, 1);
  Atomics.notify(signals, ANSWERED);
});
