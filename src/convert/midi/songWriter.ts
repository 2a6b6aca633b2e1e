// Puts an imported song together: what a reader may want to change first, and the bars last.
import * as code from "../writer/code.js";
import { BLANK, type Body, comment, type Expression, literal, type Statement } from "../writer/code.js";
import { oneLine } from "../writer/foreignText.js";
import { Helpers } from "../writer/helpers.js";
import { type Names, plainName } from "../writer/names.js";
import { BarWriter } from "./bars.js";
import type { Buses } from "./buses.js";
import type { MidiNote } from "./channel.js";
import { BANK_PARAMETERS, CONTROLS } from "./controls.js";
import { Frames } from "./frames.js";
import { type BarLines, writeMeters } from "./meters.js";
import { type Desk, headroom, mixOf } from "./mix.js";
import { movingMatrix, stillRows } from "./movement.js";
import { type Layout, writePart } from "./parts.js";
import { type Performance, wasExported } from "./performance.js";
import { groupedBy, onePeriod, type Run, row, runsRow, significant } from "./rows.js";
import type { Sounds } from "./sounds.js";
import { type Change, indexAt } from "./standard.js";
import { writeTempo } from "./tempo.js";

/** Names that the written text uses beside those of its sounds, and must not hide. */
export const USED_NAMES: readonly string[] = [...BANK_PARAMETERS, "multisampler", "limiter", "reverb", "chorus"];
const MOST_TEXTS = 100;
const LONGEST_TEXT = 400;
/** With more changes of tempo and meter than this, they stand in a block of their own. */
const MOST_CHANGES_IN_MAIN = 12;

interface WrittenPart {
  /** Its track in `main`. */
  readonly track: Record<string, Expression>;
  readonly arrangement: Body;
  readonly movement: Body;
  readonly bars: Body;
}

export class SongWriter implements Desk {
  readonly end: number;
  private readonly helpers: Helpers;
  private readonly frames: Frames;
  /** The notes of each part. */
  private readonly groups: readonly MidiNote[][];
  private readonly soundNames: ReadonlySet<string>;
  private parent: string | undefined;

  constructor(
    readonly performance: Performance,
    private readonly barLines: BarLines,
    private readonly names: Names,
    readonly sounds: Sounds,
    readonly buses: Buses,
    readonly leftOut: Set<string>,
  ) {
    this.end = barLines[barLines.length - 1].tick;
    this.helpers = new Helpers(names, false);
    this.frames = new Frames(performance.ticksPerWhole, this.helpers);
    this.groups = [...groupedBy(performance.notes, ({ track }) => track)]
      .sort(([a], [b]) => a - b)
      .flatMap(([, notes]) => [...groupedBy(notes, ({ channel }) => channel).values()]);
    // The sounds get the first choice of names.
    for (const note of performance.notes) sounds.voiceOf(note);
    this.soundNames = names.takenSoFar();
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
    const { barLines } = this;
    const lengths = barLines.slice(1).map(({ tick }, bar) => this.frames.length(tick - barLines[bar].tick));
    if (onePeriod([...lengths, ...lengths]).length === 1) return { bars: literal(lengths[0]), definitions: [] };
    const name = this.names.fresh("bars");
    const definition = code.command(`const ${name} =`, runsRow(lengths.map((length): Run => [length, 1])));
    return { bars: code.name(name), definitions: [BLANK, comment("The length of each bar."), definition] };
  }

  private part(notes: readonly MidiNote[], layout: Layout, level: number): WrittenPart {
    const { performance, names } = this;
    const [{ track, isDrum }] = notes;
    const title = this.namesItsPart(track) ? oneLine(performance.trackNames[track] ?? "").slice(0, LONGEST_TEXT) : "";
    const kind = isDrum ? "drums" : this.sounds.voiceOf(notes[0]).instrument;
    const wanted = (/[a-z]/i.test(title) && /^.{0,15}[^_](?=_|$)/.exec(plainName(title.toLowerCase()))?.[0]) || kind;
    const name = names.fresh(this.soundNames.has(wanted) ? `${wanted}_part` : wanted);
    const mix = mixOf(notes, this);
    const { arrangement, bars } = writePart(name, notes, mix, layout);
    const moves = Object.values(mix.lines).some((line) => line.length > 1);
    const selected = moves ? names.fresh(`${name.replace(/_(part)?$/, "")}_moving`) : name;
    const gain = row([`${significant(mix.gain * level)}`]);
    return {
      track: { select: row([selected]), loop: row(["false"]), gain, ...(moves ? {} : stillRows(mix.lines)) },
      arrangement: title === "" ? [arrangement] : [comment(title), arrangement],
      movement: moves
        ? [code.definition(`block ${selected}`, [movingMatrix(name, mix.lines, this.end, this.frames)])]
        : [],
      bars,
    };
  }

  /** Tempo and meter: statements and matrices of `main`, or of a block that it inherits. */
  private conductor(): { header: string; own: Body; definitions: Body } {
    const { performance, end, frames, names } = this;
    const isHeard = ({ tick }: Change): boolean => tick < end;
    const [tempos, meters] = [performance.tempos.filter(isHeard), performance.meters.filter(isHeard)];
    const { statement, definitions } = writeMeters(meters, end, frames, names);
    const all = [writeTempo(tempos, end, frames), ...(statement ? [statement] : [])];
    if (tempos.length + meters.length <= MOST_CHANGES_IN_MAIN) return { header: "block main", own: all, definitions };
    const parent = names.fresh("conductor");
    return {
      header: `block main : ${parent}`,
      own: all.filter((own) => !isMatrix(own)),
      definitions: [code.definition(`block ${parent}`, all.filter(isMatrix)), ...definitions],
    };
  }

  private parentDefinition(): Body {
    if (this.parent === undefined) return [];
    const parameters = BANK_PARAMETERS.map((name) =>
      code.command(`param ${name} =`, code.number(CONTROLS[name].usual)),
    );
    return [
      comment("What a part hands on to its bars, and they to their notes."),
      code.definition(`block ${this.parent}`, [code.INIT, ...parameters]),
    ];
  }

  write(): Body {
    const { performance, barLines, names, sounds, frames } = this;
    const conductor = this.conductor();
    const { bars, definitions } = this.bars();
    const barWriter = new BarWriter(frames, wasExported(performance) || sounds.isBank);
    const parent = (): string => {
      this.parent ??= names.fresh("played");
      return this.parent;
    };
    const layout = { performance, barLines, bars, barWriter, names, sounds, parent };
    const level = headroom(performance.notes, sounds);
    const parts = this.groups.map((notes) => this.part(notes, layout, level));
    const main = code.definition(conductor.header, [
      ...conductor.own.filter((own) => !isMatrix(own)),
      code.command("route ->", literal("limiter(lookahead = 0)")),
      ...this.buses.statements(),
      ...conductor.own.filter(isMatrix),
      code.matrix(
        literal(frames.length(this.end)),
        parts.map(({ track }) => track),
      ),
    ]);
    return [
      ...this.texts(),
      BLANK,
      ...sounds.definitions(),
      main,
      ...parts.flatMap(({ arrangement }) => arrangement),
      ...parts.flatMap(({ movement }) => movement),
      ...this.parentDefinition(),
      ...parts.flatMap((part) => part.bars),
      ...definitions,
      ...conductor.definitions,
      ...this.helpers.written(),
    ];
  }
}

function isMatrix({ kind }: Statement): boolean {
  return kind === "matrix";
}
