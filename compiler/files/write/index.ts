/** A signal as the bytes of a file, in the format that the file's name asks for. */
import { extname } from "node:path";
import type { SignalKind } from "../../math/algebra/monomial.ts";
import { channelsOf } from "../../math/signals/samples.ts";
import { InputError } from "../../messages/errors.ts";
import { SYNONYMS } from "../open.ts";
import { csvEncoder } from "./csv.ts";
import { NUMBER_FORMATS, rawEncoder } from "./encoding.ts";
import type { Encoder, NumberName } from "./encoding.ts";
import { iqTarEncoder } from "./iq-tar.ts";
import { npyEncoder } from "./npy.ts";
import { sigmfEncoder } from "./sigmf.ts";
import { wavEncoder } from "./wav.ts";
import { wvEncoder } from "./wv.ts";

/** Names that leave the type of the samples open. */
const UNTYPED = /^(raw|bin|iq|pcm)$/;
/** Extensions of formats that volterrac cannot write. They are refused, so that no such file holds CSV. */
const FOREIGN =
  /^(flac|mp3|ogg|aiff?|npz|mat|h5|hdf5|xlsx?|parquet|t?gz|xz|bz2|zip|tar|iqw|iqx|wv[hd]|wfm|tdms|sigmf.*|c?[fisu]c?(8|16|24|32|64))$/;

export interface Destination {
  readonly kind: SignalKind;
  /** The number of channels. Default: 1. */
  readonly count?: number;
  readonly sampleRate?: number;
  /** The raw format, for a name that leaves it open. */
  readonly format?: string;
}

/** Any name that promises no binary format gets CSV. */
export function encoderFor(path: string, { kind, count = 1, sampleRate, format }: Destination): Encoder {
  const channels = channelsOf(kind);
  const extension = extname(path).slice(1).toLowerCase();
  if (extension === "wav") return wavEncoder(channels * count, sampleRate, path);
  if (extension === "npy") return npyEncoder(channels, count);
  if (count > 1) {
    if (/^(csv|txt|)$/.test(extension)) return csvEncoder(channels, count);
    const hint = "name the output .wav, .npy or .csv, or pick one channel of the input, as in FILE:1";
    throw new InputError(`${path}: volterrac does not write ${count} channels in this format\n  help: ${hint}`);
  }
  if (/^sigmf(-meta|-data)?$/.test(extension)) return sigmfEncoder(channels, sampleRate, path);
  const written = UNTYPED.test(extension) ? (format ?? extension) : extension;
  const name = Object.hasOwn(SYNONYMS, written) ? SYNONYMS[written]! : written;
  const refuse = (cause: string): never => {
    const raw = Object.keys(NUMBER_FORMATS).map((number) => `.${kind === "complex" ? "c" : ""}${number}`);
    throw new InputError(
      `${path}: ${cause}\n  help: name the output .csv, .wav, .npy, .sigmf, .iq.tar, ${raw.join(", ")}`,
    );
  };
  const clock = (): number => {
    if (sampleRate !== undefined) return sampleRate;
    throw new InputError(`${path}: this format states a sample rate, and none is known: give --sample-rate`);
  };
  if (/\.iq\.tar$/i.test(path)) return iqTarEncoder(channels, clock(), path);
  if (extension === "wv")
    return kind === "complex" ? wvEncoder(clock(), path) : refuse("wv holds complex samples, and the signal is real");
  const number = name.replace(/^c/, "");
  if (Object.hasOwn(NUMBER_FORMATS, number)) {
    const holds = number === name ? "real" : "complex";
    return holds === kind
      ? rawEncoder(number as NumberName, channels)
      : refuse(`${written} holds ${holds} samples, and the signal is ${kind}`);
  }
  if (UNTYPED.test(name)) refuse("the name does not tell the type of the samples");
  if (UNTYPED.test(extension) || FOREIGN.test(name)) refuse(`volterrac does not write ${written} files`);
  return csvEncoder(channels);
}
