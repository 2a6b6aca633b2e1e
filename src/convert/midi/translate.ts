// A MIDI file becomes: its sounds, the block `main`, a block for each part, and a block for each different bar.
import { DimhcsError, diagnoseFile, type Message } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../limits.js";
import type { ImportRequest, Translated } from "../request.js";
import * as code from "../writer/code.js";
import { BLANK, type Body, comment, type Expression, literal, type Statement } from "../writer/code.js";
import { oneLine } from "../writer/foreignText.js";
import { Helpers } from "../writer/helpers.js";
import { Names, plainName } from "../writer/names.js";
import { BarWriter } from "./bars.js";
import type { Channel } from "./channel.js";
import { type Sound, soundOfDrum, soundOfProgram } from "./generalMidi.js";
import * as messages from "./messages.js";
import { type PlayedNote, playedNote } from "./notes.js";
import { type Layout, type Part, writePart } from "./parts.js";
import { type Performance, perform } from "./performance.js";
import { readMidiFile } from "./readFile.js";
import { fraction, onePeriod, type Run, rounded, row, runsRow } from "./rows.js";
import { indexAt, SIGNATURE } from "./standard.js";
import { writeTempo } from "./tempo.js";

/** The prelude's names that the written text uses. */
const PRELUDE_NAMES: readonly string[] =
  "fm_piano pluck organ synth acid_bass string_pad kick snare clap closed_hat open_hat tom cymbal limiter clamp".split(
    " ",
  );
const MOST_TEXTS = 100;
const LONGEST_TEXT = 400;
/** The loudest moment's velocities, summed as powers, that the prelude's instruments have room for. */
const ROOMY_LEVEL = 2;

function soundOf(note: PlayedNote): Sound {
  return note.isDrum ? soundOfDrum(note.key) : soundOfProgram(note.program);
}

/** The last line is the end of the piece: the end of the beat, or the bar, in which the music stops. */
function barLinesOf({ barLengths, ticksPerWhole }: Performance, end: number): { tick: number }[] | undefined {
  const lines = [{ tick: 0 }];
  for (let tick = 0; tick < end; lines.push({ tick })) {
    if (lines.length > LIMITS.midiBars) return undefined;
    const index = indexAt(barLengths, tick);
    tick = Math.min(tick + barLengths[index].value, barLengths[index + 1]?.tick ?? Number.POSITIVE_INFINITY);
  }
  const [start, full] = lines.slice(-2).map(({ tick }) => tick);
  const beat = ticksPerWhole / 4;
  const endOfBeat = start + beat * Math.ceil((end - start) / beat);
  return full - endOfBeat >= beat ? lines.with(-1, { tick: endOfBeat }) : lines;
}

function groupedInParts(notes: readonly PlayedNote[]): PlayedNote[][] {
  const tracks: Map<Channel, PlayedNote[]>[] = [];
  for (const note of notes) {
    tracks[note.track] ??= new Map();
    if (!tracks[note.track].has(note.channel)) tracks[note.track].set(note.channel, []);
    tracks[note.track].get(note.channel)?.push(note);
  }
  return tracks.flatMap((channels) => [...channels.values()]);
}

/** A factor that leaves the densest moment room to sound. */
function headroom(notes: readonly PlayedNote[]): number {
  const steps = notes.flatMap(({ start, end, velocity, gain }) => {
    const power = ((velocity / 127) ** 2 * gain) ** 2;
    return [
      [start, power],
      [end, -power],
    ];
  });
  let [power, most] = [0, 0];
  for (const [, step] of steps.sort((a, b) => a[0] - b[0] || a[1] - b[1])) {
    power += step;
    most = Math.max(most, power);
  }
  return Math.min(1, ROOMY_LEVEL / Math.sqrt(most));
}

class Translator {
  private readonly names: Names = new Names(PRELUDE_NAMES);
  private readonly helpers: Helpers = new Helpers(this.names, false);
  private readonly groups: readonly PlayedNote[][];
  /** By the sound's own name. */
  private readonly voices: Map<string, { name: string; sound: Sound; kind: string; users: Set<number> }> = new Map();

  constructor(
    private readonly performance: Performance,
    private readonly notes: readonly PlayedNote[],
    private readonly barLines: Layout["barLines"],
  ) {
    this.groups = groupedInParts(notes);
    for (const note of notes) {
      const [sound, kind] = [soundOf(note), note.isDrum ? "drum" : "program"];
      if (!this.voices.has(sound.name))
        this.voices.set(sound.name, { name: this.names.fresh(sound.name), sound, kind, users: new Set() });
    }
  }

  /** Texts at the start get a line each, and later ones a line for each bar. */
  private texts(): Body {
    const { texts, trackNames } = this.performance;
    const titles = this.namesItsPart(0) ? [] : [{ tick: 0, text: trackNames[0] ?? "" }];
    const lines = new Map<string | number, string>();
    for (const { tick, text } of [...titles, ...texts].filter(({ text }) => text !== "")) {
      const bar = indexAt(this.barLines, tick) + 1;
      if (tick === 0) lines.set(text, text);
      else lines.set(bar, `${lines.get(bar) ?? `Bar ${bar}:`} ${text}`.slice(0, LONGEST_TEXT));
    }
    return [...lines.values()].slice(0, MOST_TEXTS).map((line) => comment(line.slice(0, LONGEST_TEXT)));
  }

  /** The first track's name is the piece's, unless that track is one part among others. */
  private namesItsPart(track: number): boolean {
    const [first, second] = this.groups.slice(0, 2).map(([note]) => note.track);
    return track > 0 || (first === 0 && second > 0);
  }

  /** The bars' lengths: in place if they are all alike, else as a constant. */
  private bars(): { bars: Expression; definitions: Body } {
    const { barLines, performance } = this;
    const lengths = barLines
      .slice(1)
      .map(({ tick }, bar) => fraction(tick - barLines[bar].tick, performance.ticksPerWhole));
    if (onePeriod([...lengths, ...lengths]).length === 1) return { bars: literal(lengths[0]), definitions: [] };
    const name = this.names.fresh("bars");
    const definition = code.command(`const ${name} =`, runsRow(lengths.map((length): Run => [length, 1])));
    return { bars: code.name(name), definitions: [BLANK, comment("The length of each bar."), definition] };
  }

  private part(notes: readonly PlayedNote[], bars: Expression, barWriter: BarWriter): Part & { title: Body } {
    const { performance, barLines, names } = this;
    const [{ track, isDrum }] = notes;
    const title = this.namesItsPart(track) ? oneLine(performance.trackNames[track] ?? "").slice(0, LONGEST_TEXT) : "";
    const kind = isDrum ? "drums" : soundOf(notes[0]).name;
    const wanted = (/[a-z]/i.test(title) && /^.{0,15}[^_](?=_|$)/.exec(plainName(title.toLowerCase()))?.[0]) || kind;
    const name = names.fresh(this.voices.has(wanted) || PRELUDE_NAMES.includes(wanted) ? `${wanted}_part` : wanted);
    const voiceOf = (note: PlayedNote): string => {
      const voice = this.voices.get(soundOf(note).name);
      voice?.users.add(note.isDrum ? note.key : note.program + 1);
      return voice?.name ?? "";
    };
    const part = writePart(name, notes, { performance, barLines, bars, barWriter, names, voiceOf });
    return { ...part, title: title === "" ? [] : [comment(title)] };
  }

  translate(): Body {
    const { performance, barLines } = this;
    const end = barLines[barLines.length - 1].tick;
    const tempo = writeTempo(performance.tempos, end, performance.ticksPerWhole, this.names);
    const { bars, definitions } = this.bars();
    const wasExported = performance.texts.some(({ text }) => text === SIGNATURE);
    const barWriter = new BarWriter(performance.ticksPerWhole, this.helpers, wasExported);
    const parts = this.groups.map((notes) => this.part(notes, bars, barWriter));
    const level = headroom(this.notes);
    const tracks = parts.map(({ name, gain, pan }) => ({
      select: row([name]),
      loop: row(["false"]),
      gain: row([`${Number((gain * level).toPrecision(3))}`]),
      ...(pan === 0 ? {} : { pan: row([`${rounded(pan, 3)}`]) }),
    }));
    const main = code.definition(`block main${tempo.parent ? ` : ${tempo.parent}` : ""}`, [
      ...tempo.statements,
      code.command("route ->", literal("limiter(lookahead = 0)")),
      code.matrix(literal(fraction(end, performance.ticksPerWhole)), tracks),
    ]);
    const sounds = [...this.voices.values()].flatMap(({ name, sound, kind, users }): Statement[] => [
      code.command(`const ${name} =`, literal(sound.instrument)),
      comment(`${kind}${users.size > 1 ? "s" : ""} ${[...users].sort((a, b) => a - b).join(", ")}`, true),
    ]);
    return [
      ...this.texts(),
      BLANK,
      comment("The sounds. Put any instrument of the prelude, or one of your own, in their place."),
      ...sounds,
      main,
      ...parts.flatMap(({ title, arrangement }) => [...title, arrangement]),
      ...parts.flatMap((part) => part.bars),
      ...definitions,
      ...tempo.definitions,
      ...this.helpers.written(),
    ];
  }
}

export function translate({ content, path }: ImportRequest): Translated {
  const refusal = (message: Message): DimhcsError => new DimhcsError([diagnoseFile(message, path)]);
  if (typeof content === "string") throw refusal(messages.notMidi());
  const file = readMidiFile(content, path);
  const performance = perform(file);
  const { notes, ticksPerWhole } = performance;
  if (notes.length === 0) throw refusal(messages.noNotes());
  if (notes.length > LIMITS.midiNotes) throw refusal(messages.midiTooLarge("notes", LIMITS.midiNotes));
  let lastEnd = 0;
  for (const note of notes) {
    note.end = Math.max(note.end, note.start + (note.end > note.start ? 1 : Math.ceil(ticksPerWhole / 128)));
    lastEnd = Math.max(lastEnd, note.end);
  }
  // Silence after the last note counts, as far as a loop might want it.
  const barLines = barLinesOf(performance, Math.max(lastEnd, Math.min(performance.end, lastEnd + 4 * ticksPerWhole)));
  if (barLines === undefined) throw refusal(messages.midiTooLarge("bars", LIMITS.midiBars));
  const leftOut = new Set(performance.leftOut);
  const played = notes.map((note) => playedNote(note, leftOut));
  const remarks = [
    ...(file.tracks.length < file.promisedTracks
      ? [messages.tracksMissing(file.promisedTracks, file.tracks.length)]
      : []),
    ...(leftOut.size > 0 ? [messages.leftOutOfImport([...leftOut])] : []),
  ];
  return {
    code: new Translator(performance, played, barLines).translate(),
    diagnostics: remarks.map((remark) => diagnoseFile(remark, path)),
  };
}
