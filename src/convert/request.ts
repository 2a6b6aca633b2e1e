// What every importer is given, and what it gives back.
import type { Sends } from "../audio/banks/bank.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { SourceFile, Span } from "../diagnostics/source.js";
import type { Body } from "./writer/code.js";

export interface BankPreset {
  readonly bank: number;
  readonly number: number;
  readonly name: string;
  /** The shares of a note that it sends to the effects by itself. Nothing for a note that is silent. */
  sendsOf(key: number, velocity: number): Sends | undefined;
}

/** The SoundFont or SFZ that is to play a MIDI file. */
export interface BankChoice {
  /** As the written text must name it. */
  readonly path: string;
  /** At least one, by bank and then by number. */
  readonly presets: readonly BankPreset[];
}

export interface ImportRequest {
  readonly path: string;
  readonly content: string | Uint8Array;
  /** The length of a Sample Generator program's sound. */
  readonly samples?: number;
  readonly bank?: BankChoice;
  /** Whether the text goes straight to the engine, and no person will read it. */
  readonly isDirect: boolean;
  /** Gives the same object for the same file. */
  loadInclude(written: string, from: Span): Promise<SourceFile | Diagnostic[]>;
  /** How the written text must name a file that `from` names as `written`. */
  pathTo(written: string, from: Span): string;
}

export interface Translated {
  readonly code: Body;
  /** Warnings and remarks. An error is thrown instead, as a DimhcsError. */
  readonly diagnostics: readonly Diagnostic[];
}
