// The warnings of one score. Each place in the text gets one, however many instances give cause for it.
import type { BusRole, CheckedClass, Row } from "../analysis/program.js";
import { type Diagnostic, diagnose, type Message } from "../diagnostics/diagnostic.js";
import type { Span } from "../diagnostics/source.js";
import { type Moving, partsOf } from "../runtime/curve.js";
import type { MovingValue } from "../runtime/values.js";
import type { BlockEntry } from "./blockEntry.js";
import type { Clock } from "./clock.js";
import { blockAlwaysCut } from "./messages/blocks.js";
import { noBusAbove, nothingSent } from "./messages/mixing.js";
import type { Pass } from "./passes.js";
import { nearestSample } from "./samples.js";

/** The instance of a block that came nearest to the end of its first pass. */
interface Cut {
  readonly passLength: number;
  readonly given: number;
  readonly origin: Span;
}

/** Where a slide of this value is written, if that is inside `row`. */
function slideIn(curve: Moving, row: Span): Span | undefined {
  if (typeof curve === "number") return undefined;
  if (curve.kind !== "slide")
    return partsOf(curve).reduce((found: Span | undefined, part) => found ?? slideIn(part, row), undefined);
  const { origin } = curve;
  return origin?.source === row.source && origin.start >= row.start && origin.end <= row.end ? origin : undefined;
}

export class Warnings {
  /** A block that is rendered alone is expected to miss the buses above it. */
  isWholePiece: boolean = true;
  private readonly given: Map<Span, Map<string, Message>> = new Map();
  private readonly cuts: Map<CheckedClass, Cut | "played"> = new Map();
  /** A slide's warning, until two notes have read it within one span. */
  private readonly slidesRead: Map<Span, Message | "again"> = new Map();

  /** Where a name is first declared, until a track has sent to it. */
  private readonly buses: Map<string, { readonly role: BusRole; readonly span: Span } | "sent"> = new Map();

  add(span: Span, message: Message): void {
    const here = this.given.get(span) ?? new Map();
    if (!here.has(message.code)) this.given.set(span, here.set(message.code, message));
  }

  noticeMissingBus(span: Span, name: string, use: "send" | "read"): void {
    if (this.isWholePiece) this.add(span, noBusAbove(name, use));
    if (use === "send") this.noticeSent(name);
  }

  noticeBus(name: string, role: BusRole, span: Span): void {
    if (this.isWholePiece && !this.buses.has(name)) this.buses.set(name, { role, span });
  }

  noticeSent(name: string): void {
    this.buses.set(name, "sent");
  }

  /** For a slide in a row that a note reads only at its start. */
  noticeSlideRead(row: Row, { curve }: MovingValue, message: Message, isReadAgain: boolean): void {
    const span = slideIn(curve, row.value.span) ?? row.value.span;
    if (this.slidesRead.get(span) !== "again") this.slidesRead.set(span, isReadAgain ? "again" : message);
  }

  noticeCut({ target, origin, end, exactEnd }: BlockEntry, clock: Clock, first: Pass | undefined): void {
    const known = this.cuts.get(target);
    // `strum` holds its notes for as long as it is given.
    if (known === "played" || target.span.source.isPrelude) return;
    const passLength = first?.content.length ?? 0;
    if (
      first === undefined ||
      origin === undefined ||
      nearestSample(clock.sampleAt(first.position + passLength)) <= end
    ) {
      this.cuts.set(target, "played");
      return;
    }
    const given = clock.wholeNotesAt(exactEnd);
    if (known === undefined || given > known.given) this.cuts.set(target, { passLength, given, origin });
  }

  /** Once the whole piece has been seen. */
  all(): Diagnostic[] {
    for (const [span, message] of this.slidesRead) if (message !== "again") this.add(span, message);
    for (const [name, bus] of this.buses) if (bus !== "sent") this.add(bus.span, nothingSent(name, bus.role));
    const cuts = [...this.cuts].flatMap(([{ name, span }, cut]) => {
      if (cut === "played") return [];
      const labels = [{ span, message: "the block is defined here" }];
      return [diagnose(blockAlwaysCut(name, cut.passLength, cut.given), cut.origin, labels)];
    });
    // Each heir of a block has its own copy of the text.
    const byPlace = new Map<string, Diagnostic>();
    for (const [span, messages] of this.given) {
      for (const message of messages.values()) {
        const place = `${message.code} ${span.start} ${span.source.path}`;
        if (!byPlace.has(place)) byPlace.set(place, diagnose(message, span));
      }
    }
    return [...cuts, ...byPlace.values()];
  }
}
