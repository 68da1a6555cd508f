/** Rohde & Schwarz's .iq.tar: a tar archive of raw samples and an XML file that describes them. */
import { basename } from "node:path";
import type * as Xml from "@rgrove/parse-xml";
import { quote } from "../messages/wording.ts";
import { readWhole } from "./bytes.ts";
import { decodeText } from "./decode.ts";
import { type StoredType, bytesOf, frameTable } from "./frames.ts";
import { loadLibrary } from "./library.ts";
import { type Content, type Table, fail, listOf } from "./table.ts";
import type { Member } from "./tar.ts";

const MAX_XML_BYTES = 2 ** 24;
const HINT = "export it again from the instrument";
const TYPES = new Map<string, StoredType>([
  ["int8", "i8"],
  ["int16", "i16"],
  ["int32", "i32"],
  ["float32", "f32"],
  ["float64", "f64"],
]);

function isDescription({ name, source }: Member): boolean {
  return /\.xml$/i.test(name) && decodeText(source.read(0, 4096)).includes("<RS_IQ_TAR_FileFormat");
}

export function isIqTar(members: readonly Member[]): boolean {
  return members.some(isDescription);
}

/** The texts of the root's children, by their names. */
function fieldsOf({ name, source }: Member): Map<string, string> {
  const { parseXml, XmlElement } = loadLibrary<typeof Xml>("@rgrove/parse-xml");
  const text = decodeText(readWhole(source, MAX_XML_BYTES));
  try {
    const { children } = parseXml(text, { ignoreUndefinedEntities: true }).root!;
    return new Map(children.flatMap((child) => (child instanceof XmlElement ? [[child.name, child.text.trim()]] : [])));
  } catch (error) {
    return fail(source.file, `${name} is not valid XML: ${(error as Error).message.split("\n")[0]}`, HINT);
  }
}

/** A polar sample is a magnitude, which alone is scaled, and a phase in radians. */
export function inVolts(table: Table, scale: number, isPolar: boolean): Table {
  return {
    columns: table.columns,
    *chunks(columns, withImaginary) {
      for (const { samples, progress } of table.chunks(columns, withImaginary || isPolar)) {
        for (let k = 0; isPolar && k < samples.length; k += 2) {
          const [magnitude, phase] = [samples[k]!, samples[k + 1]!];
          samples[k] = magnitude * Math.cos(phase);
          samples[k + 1] = magnitude * Math.sin(phase);
        }
        for (let k = 0; k < samples.length; k++) samples[k]! *= scale;
        yield { samples: isPolar && !withImaginary ? samples.filter((_, k) => k % 2 === 0) : samples, progress };
      }
    },
  };
}

export function openIqTar(members: readonly Member[], file: string): Content {
  const [description, ...others] = members.filter(isDescription);
  if (others.length > 0) fail(file, "the archive holds several recordings", "save each as an .iq.tar of its own");
  const fields = fieldsOf(description!);
  const refuse = (key: string, wanted: string): never =>
    fail(file, `its ${key} is ${fields.has(key) ? quote(fields.get(key)!) : "missing"}, and must be ${wanted}`, HINT);
  const positive = (key: string, otherwise?: number): number => {
    const value = Number(fields.get(key) ?? otherwise);
    return value > 0 && value < Infinity ? value : refuse(key, "a positive number");
  };
  const format = fields.get("Format") ?? "";
  if (!/^(complex|real|polar)$/.test(format)) refuse("Format", "complex, real or polar");
  const type = TYPES.get(fields.get("DataType") ?? "") ?? refuse("DataType", `one of ${listOf([...TYPES.keys()])}`);
  const data =
    members.find(({ name }) => basename(name) === basename(fields.get("DataFilename") ?? "")) ??
    refuse("DataFilename", `one of ${listOf(members.map(({ name }) => name))}`);
  const [channels, isComplex] = [positive("NumberOfChannels", 1), format !== "real"];
  const length = positive("Samples") * channels * bytesOf(type) * (isComplex ? 2 : 1);
  const stored = frameTable(data.source, { type, channels, isComplex, offset: 0, length });
  const table = inVolts(stored, positive("ScalingFactor", 1), format === "polar");
  const surplus = data.source.size! - length;
  const warnings = surplus > 0 ? [`${file}: ${surplus} bytes after the samples that it declares are not read`] : [];
  return { table: () => table, sampleRate: positive("Clock"), warnings };
}
