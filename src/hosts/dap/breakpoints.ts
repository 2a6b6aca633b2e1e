// An editor's breakpoints. It sends each set whole, and may do so before there is a song to place them in.
import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import type { DebugProtocol } from "@vscode/debugprotocol";
import type { Span } from "../../diagnostics/source.js";
import type { BreakPlace } from "../../tools/debug/breakpoints.js";
import type { Debugger } from "../../tools/debug/debugger.js";
import { Refused, wordsOf } from "./launch.js";

/** Throws if there is no such place. */
export type Wish = (core: Debugger) => BreakPlace;

interface Entry {
  readonly id: number;
  readonly wish: Wish;
  /** The core's. */
  number?: number;
}

function fileOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return resolve(path);
  }
}

export function lineWish(path: string | undefined, line: number, column: number, condition?: string): Wish {
  return ({ song, places }) => {
    const source = song.world.program.sources.find((each) => path !== undefined && fileOf(each.path) === fileOf(path));
    if (source === undefined) throw new Refused("this file is no part of the song");
    return places.line(source, line, column, condition?.trim() || undefined);
  };
}

export function writtenWish(text: string, condition?: string): Wish {
  return ({ places, scored }) => places.parse(condition?.trim() ? `${text} if ${condition}` : text, scored);
}

export class EditorBreakpoints {
  private readonly sets: Map<string, Entry[]> = new Map();
  private nextId: number = 1;

  constructor(private readonly locate: (span: Span) => Pick<DebugProtocol.Breakpoint, "source" | "line" | "column">) {}

  replace(set: string, wishes: readonly Wish[], core: Debugger | undefined): DebugProtocol.Breakpoint[] {
    core?.remove((this.sets.get(set) ?? []).flatMap(({ number }) => number ?? []));
    const entries = wishes.map((wish) => ({ id: this.nextId++, wish }));
    this.sets.set(set, entries);
    return entries.map((entry) =>
      core ? this.place(entry, core) : { id: entry.id, verified: false, reason: "pending" },
    );
  }

  /** Once the song is there. */
  placeAll(core: Debugger): DebugProtocol.Breakpoint[] {
    return [...this.sets.values()].flat().map((entry) => this.place(entry, core));
  }

  idsOf(numbers: readonly number[]): number[] {
    return [...this.sets.values()].flat().flatMap(({ id, number = 0 }) => (numbers.includes(number) ? id : []));
  }

  private place(entry: Entry, core: Debugger): DebugProtocol.Breakpoint {
    const { id, wish } = entry;
    try {
      const place = wish(core);
      entry.number = core.add(place).number;
      return {
        id,
        verified: true,
        message: core.doubtAbout(place),
        ...(place.kind === "line" && this.locate(place.statement)),
      };
    } catch (error) {
      return { id, verified: false, reason: "failed", message: wordsOf(error) };
    }
  }
}
