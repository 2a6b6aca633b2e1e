// Reads the tables of a SoundFont, version 2 or 3. Samples stay in the file until they are asked for.
import { textAt, viewOf } from "../../bytes.js";
import { AudioFileError } from "../../error.js";
import { CUT_SHORT, damaged } from "../../readers/sound.js";
import type { Bank, Preset, Range, Zone } from "../bank.js";
import type { ByteSource } from "../byteSource.js";
import { BANK_LIMITS } from "../limits.js";
import { type ChunkPlace, chunksIn } from "../outline.js";
import { type FontModulator, identityOf } from "./modulators.js";
import { type FontSample, readSampleHeader } from "./sample.js";
import { GENERATOR, type Layer, soundFontZone } from "./zone.js";

/** The bytes of a record in each table. */
const RECORD_BYTES = { phdr: 38, pbag: 4, pmod: 10, pgen: 4, inst: 22, ibag: 4, imod: 10, igen: 4, shdr: 46 } as const;
type TableName = keyof typeof RECORD_BYTES;

/** Where presets and instruments keep their zones, and the generator that says what a zone plays. */
const LEVELS = {
  preset: { headers: "phdr", bagAt: 24, bags: "pbag", generators: "pgen", modulators: "pmod", link: "instrument" },
  instrument: { headers: "inst", bagAt: 20, bags: "ibag", generators: "igen", modulators: "imod", link: "sample" },
} as const;

const fault = (what: string): AudioFileError => damaged("SoundFont", what);

class Tables {
  private readonly views: Map<TableName, DataView> = new Map();

  constructor(source: ByteSource, { start, size }: ChunkPlace) {
    if (start + size > source.size) throw new AudioFileError(`${CUT_SHORT}: its list of presets is incomplete`);
    if (size > BANK_LIMITS.descriptionBytes) throw fault(`its list of presets claims ${size} bytes`);
    const chunks = chunksIn(source, start, start + size, true);
    for (const name of Object.keys(RECORD_BYTES) as TableName[]) {
      const chunk = chunks.get(name);
      if (chunk === undefined) throw fault(`it has no \`${name}\` table`);
      if (chunk.size % RECORD_BYTES[name] !== 0 || chunk.start + chunk.size > start + size) {
        throw fault(`its \`${name}\` table has the wrong size`);
      }
      this.views.set(name, viewOf(source.read(chunk.start, chunk.size)));
    }
  }

  count(name: TableName): number {
    return Math.floor((this.views.get(name) as DataView).byteLength / RECORD_BYTES[name]);
  }

  word(name: TableName, index: number, offset: number): number {
    return (this.views.get(name) as DataView).getUint16(index * RECORD_BYTES[name] + offset, true);
  }

  record(name: TableName, index: number): Uint8Array {
    const { buffer, byteOffset } = this.views.get(name) as DataView;
    return new Uint8Array(buffer, byteOffset + index * RECORD_BYTES[name], RECORD_BYTES[name]);
  }

  /** A record owns the entries of another table from its own index up to the next record's. */
  owned(name: TableName, index: number, offset: number): number[] {
    const first = this.word(name, index, offset);
    return Array.from({ length: this.word(name, index + 1, offset) - first }, (_, step) => first + step);
  }

  /** After this, `owned` gives only entries that exist. `spare` counts the records that must follow the last. */
  checkOwners(name: TableName, offset: number, other: TableName, spare: number): void {
    for (let index = 0, previous = 0; index < this.count(name); index++) {
      const first = this.word(name, index, offset);
      if (first < previous || first > this.count(other) - spare) {
        throw fault(`entry ${index} of its \`${name}\` table points outside the \`${other}\` table`);
      }
      previous = first;
    }
  }
}

function nameIn(record: Uint8Array): string {
  return textAt(record, 0, 20)
    .replace(/\0.*/s, "")
    .replace(/[^ -~\xa0-\xff]/g, "?")
    .trim();
}

const signed = (word: number): number => (word << 16) >> 16;

/** The zones of a preset or an instrument, each with the settings of the global zone that it doesn't replace. */
function layersOf(tables: Tables, level: keyof typeof LEVELS, index: number): Layer[] {
  const { headers, bagAt, bags, generators, modulators, link } = LEVELS[level];
  const layers: Layer[] = [];
  let global: Layer | undefined;
  for (const [place, bag] of tables.owned(headers, index, bagAt).entries()) {
    const layer = { generators: new Map(global?.generators), modulators: new Map(global?.modulators) };
    for (const entry of tables.owned(bags, bag, 0)) {
      const generator = tables.word(generators, entry, 0);
      if (generator < GENERATOR.count) layer.generators.set(generator, signed(tables.word(generators, entry, 2)));
      if (generator === GENERATOR[link]) break;
    }
    for (const entry of tables.owned(bags, bag, 2)) {
      const [source, target, amount, scale, transform] = [0, 2, 4, 6, 8].map((at) =>
        tables.word(modulators, entry, at),
      );
      const modulator: FontModulator = { source, target, amount: signed(amount), scale, transform };
      layer.modulators.set(identityOf(modulator), modulator);
    }
    if (layer.modulators.size > BANK_LIMITS.modulators) throw fault(`a zone has ${layer.modulators.size} modulators`);
    if (layer.generators.has(GENERATOR[link])) layers.push(layer);
    else if (place === 0) global = layer;
  }
  return layers;
}

function sharedRange(generator: number, layers: readonly Layer[]): Range {
  const words = layers.map(({ generators }) => generators.get(generator) ?? 127 << 8);
  return [Math.max(...words.map((word) => word & 255)), Math.min(...words.map((word) => (word >> 8) & 255))];
}

function checkLinks(tables: Tables): void {
  for (const { headers, bagAt, bags, generators, modulators, link } of Object.values(LEVELS)) {
    tables.checkOwners(headers, bagAt, bags, 1);
    tables.checkOwners(bags, 0, generators, 0);
    tables.checkOwners(bags, 2, modulators, 0);
    const count = tables.count(link === "sample" ? "shdr" : "inst") - 1;
    const used = tables.count(bags) === 0 ? 0 : tables.word(bags, tables.count(bags) - 1, 0);
    for (let entry = 0; entry < used; entry++) {
      const number = tables.word(generators, entry, 2);
      if (tables.word(generators, entry, 0) !== GENERATOR[link] || number < count) continue;
      throw fault(`a zone plays ${link} ${number}, and there are only ${Math.max(0, count)}`);
    }
  }
}

function remembered<Result>(compute: (index: number) => Result): (index: number) => Result {
  const results = new Map<number, Result>();
  return (index) => {
    if (!results.has(index)) results.set(index, compute(index));
    return results.get(index) as Result;
  };
}

export function isSoundFont(source: ByteSource): boolean {
  return /^RIFF.{4}sfbk/s.test(textAt(source.read(0, 12), 0, 12));
}

function findParts(source: ByteSource): { tables: Tables; sound: Map<string, ChunkPlace> } {
  if (!isSoundFont(source)) {
    const start = textAt(source.read(0, 64), 0, 64);
    if (/^RIFF.{4}DLS /s.test(start)) throw new AudioFileError("this is a DLS bank; convert it to a SoundFont");
    if (start.includes("sfArk")) throw new AudioFileError("this is an sfArk archive; unpack the SoundFont first");
    throw new AudioFileError(source.size === 0 ? "the file is empty" : "this is not a SoundFont");
  }
  const lists = chunksIn(source, 12, source.size, true);
  const [info, samples, presets] = ["INFO", "sdta", "pdta"].map((kind) => lists.get(kind));
  const version = info && chunksIn(source, info.start, info.start + info.size, true).get("ifil");
  if (version && source.read(version.start, 1)[0] === 1) {
    throw new AudioFileError("this is a SoundFont of version 1; convert it to version 2");
  }
  if (samples === undefined || presets === undefined) {
    const promised = viewOf(source.read(4, 4)).getUint32(0, true) + 8;
    if (promised <= source.size) throw fault(`it has no ${samples ? "presets" : "samples"}`);
    throw new AudioFileError(`${CUT_SHORT}: it holds ${source.size} of the ${promised} bytes it promises`);
  }
  return {
    tables: new Tables(source, presets),
    sound: chunksIn(source, samples.start, samples.start + samples.size, true),
  };
}

/** Throws an `AudioFileError`. So may a preset's `zones`, which are put together when they are first read. */
export function readSoundFont(source: ByteSource): Bank {
  const { tables, sound } = findParts(source);
  checkLinks(tables);
  const instrumentAt = remembered((index): Layer[] => layersOf(tables, "instrument", index));
  const sampleAt = remembered((index): FontSample => {
    const record = tables.record("shdr", index);
    return readSampleHeader(nameIn(record), viewOf(record), source, sound);
  });
  const linkOf = ({ generators }: Layer, link: number): number => (generators.get(link) as number) & 0xffff;
  const zonesAt = remembered((index): Zone[] => {
    const zones: Zone[] = [];
    let pairs = 0;
    for (const outer of layersOf(tables, "preset", index)) {
      for (const inner of instrumentAt(linkOf(outer, GENERATOR.instrument))) {
        if (++pairs > BANK_LIMITS.zones) throw fault(`a preset has more than ${BANK_LIMITS.zones} zones`);
        const [keys, velocities] = [GENERATOR.keys, GENERATOR.velocities].map((at) => sharedRange(at, [outer, inner]));
        if (keys[0] > keys[1] || velocities[0] > velocities[1]) continue;
        zones.push(soundFontZone(keys, velocities, outer, inner, sampleAt(linkOf(inner, GENERATOR.sample))));
      }
    }
    return zones;
  });

  // The last header only closes the table. Of two presets with one number, the first counts.
  const presets = new Map<number, Preset>();
  for (let index = 0; index < tables.count("phdr") - 1; index++) {
    const [number, bank] = [tables.word("phdr", index, 20), tables.word("phdr", index, 22)];
    if (presets.has(bank * 2 ** 16 + number)) continue;
    presets.set(bank * 2 ** 16 + number, {
      bank,
      number,
      name: nameIn(tables.record("phdr", index)),
      get zones(): Zone[] {
        return zonesAt(index);
      },
    });
  }
  if (presets.size === 0) throw fault("it has no presets");
  const sorted = [...presets.values()].sort((a, b) => a.bank - b.bank || a.number - b.number);
  return { presets: sorted, controllers: new Map(), warnings: [] };
}
