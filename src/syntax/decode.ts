// Turns a file, however an editor saved it, into text. Curly quotes, long dashes and the like stay as they
// are, so that strings and columns do too: the grammar knows them.
import { type Diagnostic, diagnoseFile, type Message } from "../diagnostics/diagnostic.js";
import type { SourceFile } from "../diagnostics/source.js";
import { LIMITS } from "../limits.js";
import { notASong, notPlainText, sourceTooLarge } from "./messages/words.js";

export interface Decoded {
  /** Its text is empty if there is an error. */
  readonly source: SourceFile;
  readonly diagnostics: Diagnostic[];
}

/** What Windows-1252 has at 0x80 to 0x9F. Node's own decoder reads those bytes as Latin-1 in some versions. */
const WINDOWS_EXTRAS = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";

const SNIFFED_BYTES = 1024;
const USE_AS_SAMPLE = 'to play a recording, name it in an instrument: `addwave default "kick.wav";`';

function foreignFormat(head: string): Message | undefined {
  if (head.startsWith("{\\rtf")) return notPlainText("rich text (RTF)");
  if (head.startsWith("PK\x03\x04")) return notPlainText("a word-processor document or a zip archive");
  if (head.startsWith("\xd0\xcf\x11\xe0")) return notPlainText("a word-processor document");
  if (head.startsWith("%PDF-")) return notPlainText("a PDF document");
  if (/^\s*<(!doctype|html|\?xml|head|body)/i.test(head)) return notPlainText("a web page (HTML or XML)");
  if (head.startsWith("MThd")) return notASong("a MIDI file", "`dimhcs import` turns one into a song");
  if (/^(RIF[FX]|RF64|FORM|fLaC|OggS|ID3)/.test(head)) return notASong("audio", USE_AS_SAMPLE);
  return undefined;
}

/** One character for each byte. */
function byteText(bytes: Uint8Array): string {
  let text = "";
  for (let start = 0; start < bytes.length; start += SNIFFED_BYTES) {
    text += String.fromCharCode(...bytes.subarray(start, start + SNIFFED_BYTES));
  }
  return text;
}

function windowsText(latin1: string): string {
  return latin1.replace(/[\x80-\x9f]/g, (extra) => WINDOWS_EXTRAS[extra.charCodeAt(0) - 0x80]);
}

function utf16Text(bytes: Uint8Array, littleEndian: boolean): string {
  const ordered = littleEndian ? bytes : bytes.map((_, index) => bytes[index ^ 1]);
  return new TextDecoder("utf-16le").decode(ordered);
}

function utf32Text(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const points = Array.from({ length: bytes.length >> 2 }, (_, index) => view.getUint32(4 * index, littleEndian));
  return points.map((point) => String.fromCodePoint(point > 0x10ffff ? 0xfffd : point)).join("");
}

/** A file that two editors have saved may be UTF-8 on some lines and Windows-1252 on others. */
function narrowText(bytes: Uint8Array): string {
  const decoder = new TextDecoder();
  const whole = decoder.decode(bytes);
  if (!whole.includes("\ufffd")) return whole;
  return byteText(bytes).replace(/[^\r\n]+/g, (line, start: number) => {
    if (!/[\x80-\xff]/.test(line)) return line;
    const utf8 = decoder.decode(bytes.subarray(start, start + line.length));
    return utf8.includes("\ufffd") && !line.includes("\xef\xbf\xbd") ? windowsText(line) : utf8;
  });
}

/** Without a mark, UTF-16 shows in the zero halves of its ASCII characters. */
function zeroHalves(bytes: Uint8Array, parity: 0 | 1): boolean {
  const head = bytes.subarray(0, SNIFFED_BYTES);
  const zeros = (at: number): number => head.filter((byte, index) => byte === 0 && index % 2 === at).length;
  return zeros(parity) > head.length / 8 && zeros(parity) > 4 * zeros(1 - parity);
}

function bytesText(bytes: Uint8Array): string {
  const mark = byteText(bytes.subarray(0, 4));
  if (mark === "\xff\xfe\0\0" || mark === "\0\0\xfe\xff") return utf32Text(bytes, mark.startsWith("\xff"));
  if (mark.startsWith("\xff\xfe") || zeroHalves(bytes, 1)) return utf16Text(bytes, true);
  if (mark.startsWith("\xfe\xff") || zeroHalves(bytes, 0)) return utf16Text(bytes, false);
  return narrowText(mark.startsWith("\xef\xbb\xbf") ? bytes.subarray(3) : bytes);
}

function textOf(input: string | Uint8Array): string | Message {
  if (input.length > LIMITS.sourceBytes) return sourceTooLarge();
  const isText = typeof input === "string";
  const binary = isText ? undefined : foreignFormat(byteText(input.subarray(0, SNIFFED_BYTES)));
  if (binary !== undefined) return binary;
  const text = (isText ? input : bytesText(input)).replace(/^\ufeff/, "").replace(/[\u0085\u2028\u2029]/g, "\n");
  const head = text.slice(0, SNIFFED_BYTES);
  return foreignFormat(head) ?? (head.includes("\0") ? notPlainText("binary data") : text);
}

/** Reads UTF-8 and UTF-16, with or without a mark, UTF-32 with one, and Windows-1252. */
export function decodeSource(input: string | Uint8Array, path: string): Decoded {
  const text = textOf(input);
  if (typeof text === "string") return { source: { path, text }, diagnostics: [] };
  return { source: { path, text: "" }, diagnostics: [diagnoseFile(text, path)] };
}
