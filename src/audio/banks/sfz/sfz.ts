// Reads an SFZ as a bank of one preset. Its samples are found, but only their headers are read.
import { counted, quoted } from "../../../diagnostics/message.js";
import { AudioFileError } from "../../error.js";
import { BALANCE, type Bank, type BankSample, clamp, EXPRESSION, type Preset, VOLUME, type Zone } from "../bank.js";
import type { ByteSource } from "../byteSource.js";
import { type Curve, curveOf, curveThrough } from "../curves.js";
import { fileSample } from "../fileSample.js";
import { BANK_LIMITS } from "../limits.js";
import { generatedSample } from "./generated.js";
import { OpcodeReader, Region, type Setting } from "./opcodes.js";
import { type Section, SfzText } from "./text.js";
import { answersNotes, regionZone, switchOf } from "./zone.js";

export interface BankFile {
  /** The same for every name of one file. */
  readonly identity: string;
  readonly source: ByteSource;
}

/** Finds a file by a path from the SFZ's folder, or gives the reason why it can't, as a clause. */
export type FindFile = (path: string) => Promise<BankFile | string>;

/** Each of these headers ends those before it in this list. */
const LEVELS: readonly string[] = ["group", "master", "global"];
/** The curves that every player has, as functions from 0 to 1. */
const USUAL_CURVES: readonly ((x: number) => number)[] = [
  ...[(x: number) => x, (x: number) => 2 * x - 1, (x: number) => 1 - x, (x: number) => 1 - 2 * x],
  ...[(x: number) => x * x, Math.sqrt, (x: number) => Math.sqrt(1 - x)],
];
const MOST_NAMED_OPCODES = 40;

interface PlacedRegion {
  readonly region: Region;
  readonly path: string;
  readonly place: string;
}

/** What the headers of an SFZ add up to. */
class Instrument {
  readonly regions: PlacedRegion[] = [];
  readonly reader: OpcodeReader = new OpcodeReader();
  readonly controllers: Map<number, number> = new Map([
    [VOLUME, 127],
    [BALANCE, 64],
    [EXPRESSION, 127],
  ]);
  readonly curves: Map<number, Curve> = new Map(
    USUAL_CURVES.map((shape, number) => [number, curveOf((position) => shape(Math.min(position / 127, 1)))]),
  );
  private readonly levels: ReadonlyMap<string, Setting>[] = LEVELS.map(() => new Map());
  private folder: string = "";
  private samplePlace: string = "";

  add({ header, opcodes }: Section): void {
    if (![...LEVELS, "region", "control", "curve"].includes(header)) {
      this.reader.ignored.add(`<${header}>`);
      return;
    }
    const settings = this.reader.read(opcodes);
    this.samplePlace = opcodes.findLast(({ name }) => name === "sample")?.place ?? this.samplePlace;
    this.folder = String(settings.get("default_path") ?? this.folder);
    if (header === "control") this.control(new Region([settings]));
    else if (header === "curve") this.addCurve(new Region([settings]));
    else if (header === "region") this.addRegion(new Region([settings, ...this.levels]));
    else this.levels.fill(new Map(), 0, LEVELS.indexOf(header))[LEVELS.indexOf(header)] = settings;
  }

  private control(control: Region): void {
    this.reader.keyShift = Math.round(control.number("note_offset") + 12 * control.number("octave_offset"));
    for (const [start, scale] of [["set_cc", 1] as const, ["set_hdcc", 127] as const]) {
      for (const number of control.numbered(start))
        this.controllers.set(number, clamp(scale * control.number(`${start}${number}`), 0, 127));
    }
  }

  private addCurve(curve: Region): void {
    const points = curve.numbered("v").map((position) => [position, curve.number(`v${position}`)] as const);
    this.curves.set(curve.number("curve_index", this.curves.size), curveThrough(points));
  }

  private addRegion(region: Region): void {
    const sample = String(region.get("sample") ?? "");
    if (sample === "" || !answersNotes(region)) return;
    if (this.regions.length === BANK_LIMITS.zones)
      throw new AudioFileError(`it has more than ${BANK_LIMITS.zones} regions`);
    const folder = /^$|[/\\]$/.test(this.folder) ? this.folder : `${this.folder}/`;
    this.regions.push({
      region,
      path: sample.startsWith("*") ? sample.toLowerCase() : folder + sample,
      place: this.samplePlace,
    });
  }
}

/** Gives the reason if there is no such sample. */
async function openSample(path: string, needsRoot: boolean, find: FindFile): Promise<BankSample | string> {
  if (path.startsWith("*")) return generatedSample(path) ?? "there is no such built-in sound";
  try {
    const file = await find(path);
    return typeof file === "string" ? file : await fileSample(path, file.source, needsRoot);
  } catch (error) {
    if (error instanceof AudioFileError) return error.message;
    throw error;
  }
}

function switchesOf(regions: readonly PlacedRegion[]): Preset["switches"] {
  const keys = new Set<number>();
  let first: number | undefined;
  for (const { region } of regions) {
    const [low, high] = switchOf(region) ?? [0, -1];
    for (let key = Math.max(low, 0); key <= Math.min(high, 127); key++) keys.add(key);
    first = region.find("sw_default") ?? first;
  }
  // Players stay silent until a switch is pressed. The lowest is what a song that has none would want.
  return keys.size === 0 ? undefined : { keys, first: first ?? Math.min(...keys) };
}

function remarksOn({ stray }: SfzText, { firstBad, ignored }: OpcodeReader): string[] {
  const remarks: string[] = [];
  if (stray) remarks.push(`on ${stray.place}, ${quoted(stray.value)} is no opcode of a header, and is ignored`);
  if (firstBad)
    remarks.push(`on ${firstBad.place}, ${quoted(firstBad.name)} can't be ${quoted(firstBad.value)}, and is ignored`);
  const names = [...ignored].sort();
  const more = names.length > MOST_NAMED_OPCODES ? ` and ${names.length - MOST_NAMED_OPCODES} more` : "";
  if (names.length > 0)
    remarks.push(`these opcodes are ignored: ${names.slice(0, MOST_NAMED_OPCODES).map(quoted).join(", ")}${more}`);
  return remarks;
}

/** Rejects with an `AudioFileError`. As in other players, a region whose sample is missing is only left out. */
export async function readSfz(file: BankFile, name: string, find: FindFile): Promise<Bank> {
  const textOf = ({ identity, source }: BankFile): { identity: string; bytes: Uint8Array } => ({
    identity,
    bytes: source.read(0, Math.min(source.size, BANK_LIMITS.descriptionBytes + 1)),
  });
  const text = new SfzText(async (path) => {
    const found = await find(path);
    return typeof found === "string" ? found : textOf(found);
  });
  await text.read(textOf(file));
  const instrument = new Instrument();
  for (const section of text.sections) instrument.add(section);
  const { regions, curves, controllers, reader } = instrument;

  const rooted = new Set(
    regions.flatMap(({ region, path }) => (region.get("pitch_keycenter") === "sample" ? path : [])),
  );
  const samples = new Map<string, BankSample | string>();
  const zones: Zone[] = [];
  const problems: string[] = [];
  for (const { region, path, place } of regions) {
    const sample = samples.get(path) ?? (await openSample(path, rooted.has(path), find));
    if (typeof sample !== "string") zones.push(regionZone(region, sample, curves));
    else if (!samples.has(path)) problems.push(`${place} names ${quoted(path)}, and ${sample}`);
    samples.set(path, sample);
  }
  const others = problems.length > 1 ? ` (${counted(problems.length - 1, "more sample")} can't be used either)` : "";
  if (zones.length === 0)
    throw new AudioFileError(
      problems.length > 0 ? problems[0] + others : "it has no `<region>` that a note would play",
    );
  const warnings = [
    ...problems.slice(0, 1).map((problem) => `${problem}${others}; its regions are left out`),
    ...remarksOn(text, reader),
  ];
  return { presets: [{ bank: 0, number: 0, name, zones, switches: switchesOf(regions) }], controllers, warnings };
}
