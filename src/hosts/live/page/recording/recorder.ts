// Records what is played on the keys against the running song, and writes it into the text.
import { counted } from "../../../../diagnostics/message.js";
import { barAt, sampleAtWholeNotes, type TimeGrid, wholeNotesAt } from "../../../../tools/plot/timeGrid.js";
import type { Output } from "../../../player/engine/output.js";
import type { Playback } from "../../../player/engine/playback.js";
import { onClick, part } from "../dom.js";
import type { Editor } from "../editor/editor.js";
import { attempt, notify } from "../notices.js";
import { SAMPLE_RATE } from "../speakers.js";
import type { LanguageThread } from "../workers.js";
import { insertionAt } from "./insertion.js";
import { matrixLines, type PlayedNote } from "./matrixText.js";

const TICK_MILLISECONDS: number = 50;
/** The playhead has jumped if it is this much further on than the audio clock. */
const JUMP: number = SAMPLE_RATE / 10;

/** Whole notes of the piece that only go forwards: round a loop, and past the end, they run on at the tempo. */
class RecordingClock {
  grid: TimeGrid;
  private wholeNotes: number;
  private position: number;
  private frame: number;
  private wholeNotesPerSample: number = 0;

  constructor(
    private readonly playback: Playback,
    private readonly output: Output,
    grid: TimeGrid,
  ) {
    [this.grid, this.position, this.frame] = [grid, playback.position, output.audible];
    this.wholeNotes = wholeNotesAt(grid, this.position);
  }

  now(): number {
    const { position, isPlaying, rendering } = this.playback;
    const [frame, grid] = [this.output.audible, rendering?.song.arrangement ?? this.grid];
    const [elapsed, moved, here] = [frame - this.frame, position - this.position, wholeNotesAt(grid, position)];
    if (isPlaying) this.wholeNotesPerSample = wholeNotesAt(grid, position + 1) - here;
    const isSteady = isPlaying && grid === this.grid && moved >= 0 && moved <= elapsed + JUMP;
    this.wholeNotes += isSteady ? here - wholeNotesAt(grid, this.position) : elapsed * this.wholeNotesPerSample;
    [this.grid, this.position, this.frame] = [grid, position, frame];
    return this.wholeNotes;
  }
}

interface Recording {
  readonly clock: RecordingClock;
  readonly timer: ReturnType<typeof setInterval>;
  /** A note whose key is still down ends at infinity. */
  readonly notes: PlayedNote[];
}

export class Recorder {
  private readonly button: HTMLButtonElement = onClick("record", () => this.toggle());
  private recording: Recording | undefined;

  constructor(
    private readonly playback: Playback,
    private readonly output: Output,
    private readonly editor: Editor,
    private readonly language: LanguageThread,
  ) {
    addEventListener("beforeunload", (event) => this.recording?.notes.length && event.preventDefault());
  }

  notePlayed(note: Omit<PlayedNote, "start" | "end">, released: Promise<void>): void {
    if (this.recording === undefined) return;
    const { clock, notes } = this.recording;
    const played = { ...note, start: clock.now(), end: Number.POSITIVE_INFINITY };
    notes.push(played);
    released.then(() => {
      played.end = clock.now();
    });
  }

  /** Ends the recording, if there is one, and writes it down. */
  finish(): void {
    if (this.recording === undefined) return;
    const { clock, timer, notes } = this.recording;
    const now = clock.now();
    clearInterval(timer);
    [this.recording, this.button.ariaPressed] = [undefined, "false"];
    const ended = notes.map((note) => ({ ...note, end: Math.min(note.end, now) }));
    if (ended.length === 0) notify("Nothing was played, so nothing was recorded.");
    else attempt("The recording was not written", () => this.write(ended, clock.grid));
  }

  toggle(): void {
    const { rendering, isPlaying } = this.playback;
    if (this.recording !== undefined) {
      this.finish();
    } else if (rendering === undefined) {
      notify("Recording keeps time by the song, so it needs a `block main` that plays.");
    } else {
      if (!isPlaying) this.playback.play();
      const clock = new RecordingClock(this.playback, this.output, rendering.song.arrangement);
      this.recording = { clock, timer: setInterval(() => clock.now(), TICK_MILLISECONDS), notes: [] };
      this.button.ariaPressed = "true";
      part("div", "piano").focus();
    }
  }

  private async write(notes: readonly PlayedNote[], grid: TimeGrid): Promise<void> {
    const division = Number(part("select", "record-grid").value);
    // A first note that comes a little early belongs to the next bar.
    const bar = barAt(grid, sampleAtWholeNotes(grid, notes[0].start + 0.5 / division));
    const start = Number(wholeNotesAt(grid, bar.start).toFixed(9));
    const shifted = notes.map((note) => ({ ...note, start: note.start - start, end: note.end - start }));
    const linesFor = (block: string): string[] => [
      `// Recorded from bar ${bar.number}.`,
      // Only in `main` is it known where the block's start lies in the piece.
      ...matrixLines(shifted, { division, barLength: bar.beats / bar.unit, offset: block === "main" ? start : 0 }),
    ];
    for (;;) {
      const { revision, song, cursor } = this.editor;
      const outline = await this.language.call("outline", song).catch(() => []);
      if (!revision.isCurrent) continue;
      const { at, text, block } = insertionAt(song.text, outline, cursor, linesFor);
      this.editor.rewrite(song.text.slice(0, at) + text + song.text.slice(at));
      this.editor.select({ start: at + text.length, end: at + text.length }, false);
      return void notify(`Recorded ${counted(notes.length, "note")} into \`${block}\`.`);
    }
  }
}
