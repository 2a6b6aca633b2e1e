import { NO_BYTES, textAt, viewOf } from "../bytes.js";
import { findChunk } from "./chunks.js";
import { decodeImaQuickTime, QUICKTIME_PACKET_FRAMES } from "./imaAdpcm.js";
import { decodePcm, type PcmLayout } from "./pcm.js";
import { aiffSamplerInfo } from "./samplerInfo.js";
import { checkLayout, type DecodedAudio, damaged, type ReadLimits, truncationWarnings, unknownCodec } from "./sound.js";

/** By AIFF-C's codec id in lower case. Where there is no width, the header's sample size gives it. */
const CODECS: Readonly<Record<string, Partial<PcmLayout>>> = {
  none: {},
  twos: {},
  sowt: { little: true },
  in24: { width: 3 },
  "42ni": { width: 3, little: true },
  "42n1": { width: 3, little: true },
  in32: { width: 4 },
  "23ni": { width: 4, little: true },
  "raw ": { kind: "unsigned" },
  fl32: { kind: "float", width: 4 },
  fl64: { kind: "float", width: 8 },
  alaw: { kind: "a-law", width: 1 },
  ulaw: { kind: "mu-law", width: 1 },
};

const FOREIGN_CODECS: Readonly<Record<string, string>> = {
  mac3: "MACE 3:1",
  mac6: "MACE 6:1",
  "gsm ": "GSM 6.10",
  qdmc: "QDesign Music",
  qdm2: "QDesign Music 2",
  qclp: "Qualcomm PureVoice",
  dwvw: "Delta With Variable Word Width",
  g722: "G.722 ADPCM",
};

const COMMON_BYTES = 18;
/** What SoX writes for the size of the samples when it streams them. */
const SOX_UNKNOWN_SIZE = 0x7f000000;

function extendedFloatAt(view: DataView, at: number): number {
  const magnitude = Number(view.getBigUint64(at + 2)) * 2 ** ((view.getUint16(at) & 0x7fff) - 16383 - 63);
  return view.getInt8(at) < 0 ? -magnitude : magnitude;
}

function pcmLayout(codec: string, bits: number): PcmLayout {
  const id = codec.toLowerCase();
  if (!Object.hasOwn(CODECS, id)) {
    const shown = `"${codec.replace(/[^ -~]/g, "?")}"`;
    throw unknownCodec("AIFF-C", id in FOREIGN_CODECS ? `${FOREIGN_CODECS[id]} (${shown})` : shown);
  }
  const layout: PcmLayout = { kind: "signed", width: Math.ceil(bits / 8), little: false, ...CODECS[id] };
  if (layout.width < 1 || layout.width > 8) throw damaged("AIFF", `it claims ${bits} bits to a sample`);
  return layout;
}

/** The samples' bytes, and whether the file holds less than their chunk claims. Streaming leaves that claim 0. */
function findData(bytes: Uint8Array): { data: Uint8Array; overstated: boolean } {
  const chunk = findChunk(bytes, "SSND", false);
  const body = chunk?.size === 0 ? bytes.subarray(chunk.start) : chunk?.body;
  if (!chunk || !body || body.length < 8) return { data: NO_BYTES, overstated: false };
  return { data: body.subarray(8 + viewOf(body).getUint32(0)), overstated: body.length < chunk.size };
}

function readSound(bytes: Uint8Array, limits: ReadLimits): DecodedAudio {
  const common = findChunk(bytes, "COMM", false)?.body;
  if (!common || common.length < COMMON_BYTES) throw damaged("AIFF", "its format chunk is missing or cut short");
  const view = viewOf(common);
  const [count, stated, sampleRate] = [view.getUint16(0), view.getUint32(2), extendedFloatAt(view, 8)];
  checkLayout(sampleRate, count);
  const hasCodec = textAt(bytes, 8, 4) === "AIFC" && common.length >= COMMON_BYTES + 4;
  const codec = hasCodec ? textAt(common, COMMON_BYTES, 4) : "NONE";
  const { data, overstated } = findData(bytes);

  if (codec.toLowerCase() === "ima4") {
    const channels = decodeImaQuickTime(data, count, limits);
    return { sampleRate, channels, warnings: truncationWarnings(channels[0].length, stated * QUICKTIME_PACKET_FRAMES) };
  }
  const layout = pcmLayout(codec, view.getUint16(6));
  const frameBytes = count * layout.width;
  const promised = stated === Math.floor(SOX_UNKNOWN_SIZE / frameBytes) ? 0 : stated;
  // Where the two sizes disagree, other programs go by the chunk's, unless that one is plainly wrong.
  const samples = overstated && promised > 0 ? data.subarray(0, promised * frameBytes) : data;
  const channels = decodePcm(samples, count, layout, limits);
  return { sampleRate, channels, warnings: truncationWarnings(channels[0].length, promised) };
}

export function readAiff(bytes: Uint8Array, limits: ReadLimits): DecodedAudio {
  return { ...readSound(bytes, limits), ...aiffSamplerInfo(bytes) };
}
