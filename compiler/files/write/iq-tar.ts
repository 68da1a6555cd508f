import { basename } from "node:path";
import { archiveEncoder, memberStem } from "./archive.ts";
import type { Encoder } from "./encoding.ts";

/** In volts. The elements are in the order that Rohde & Schwarz's schema asks for. */
export function iqTarEncoder(channels: number, sampleRate: number, path: string): Encoder {
  const stem = memberStem(basename(path).replace(/\.iq\.tar$/i, ""));
  const format = channels === 2 ? "complex" : "real";
  const data = `${stem}.${format}.1ch.float32`;
  const describe = (samples: number): string => `<?xml version="1.0" encoding="UTF-8"?>
<RS_IQ_TAR_FileFormat fileFormatVersion="1" xsi:noNamespaceSchemaLocation="RsIqTar.xsd" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <Name>volterrac</Name>
  <Comment></Comment>
  <DateTime>${new Date().toISOString().slice(0, 19)}</DateTime>
  <Samples>${samples}</Samples>
  <Clock unit="Hz">${sampleRate}</Clock>
  <Format>${format}</Format>
  <DataType>float32</DataType>
  <ScalingFactor unit="V">1</ScalingFactor>
  <NumberOfChannels>1</NumberOfChannels>
  <DataFilename>${data}</DataFilename>
</RS_IQ_TAR_FileFormat>
`;
  return archiveEncoder(channels, { description: `${stem}.xml`, data }, describe);
}
