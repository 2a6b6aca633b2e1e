// Writes a text back in the encoding that its file was read in.
import { decodeSource } from "../../syntax/decode.js";

type Encode = (text: string) => Uint8Array;

const MARK = "\ufeff";

const utf8: Encode = (text) => new TextEncoder().encode(text);

function wide(unitBytes: 2 | 4, isLittleEndian: boolean): Encode {
  return (text) => {
    const units = unitBytes === 2 ? text.split("") : [...text];
    const view = new DataView(new ArrayBuffer(units.length * unitBytes));
    units.forEach((unit, index) => {
      if (unitBytes === 2) view.setUint16(2 * index, unit.charCodeAt(0), isLittleEndian);
      else view.setUint32(4 * index, unit.codePointAt(0) ?? 0, isLittleEndian);
    });
    return new Uint8Array(view.buffer);
  };
}

/** A byte to a character. The file itself shows which, so text in any code page keeps its bytes. */
function codePage(bytes: Uint8Array, read: string): Encode {
  const byteOf = new Map<number, number>();
  for (let index = 0; index < read.length; index++) byteOf.set(read.charCodeAt(index), bytes[index]);
  return (text) => Uint8Array.from(text, (character) => byteOf.get(character.charCodeAt(0)) ?? character.charCodeAt(0));
}

function* encodings(bytes: Uint8Array, read: string): Generator<Encode> {
  for (const encode of [utf8, wide(2, true), wide(2, false), wide(4, true), wide(4, false)]) {
    yield encode;
    yield (text) => encode(MARK + text);
  }
  if (bytes.length === read.length) yield codePage(bytes, read);
}

function isUtf8(bytes: Uint8Array): boolean {
  return sameBytes(utf8(new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes)), bytes) && !bytes.includes(0);
}

export function sameBytes(first: Uint8Array, second: Uint8Array): boolean {
  if (first.length !== second.length) return false;
  for (let index = 0; index < first.length; index++) if (first[index] !== second[index]) return false;
  return true;
}

/** `read` is what `bytes` decoded to. Undefined if no encoding gives those bytes back, and `text` back from its own. */
export function encodeLike(bytes: Uint8Array, read: string, text: string): Uint8Array | undefined {
  for (const encode of encodings(bytes, read)) {
    if (!sameBytes(encode(read), bytes)) continue;
    const encoded = encode(text);
    return decodeSource(encoded, "").source.text === text ? encoded : undefined;
  }
  // Decoding turns Unicode's own line separators into plain ones, which loses nothing.
  return isUtf8(bytes) ? utf8(text) : undefined;
}
