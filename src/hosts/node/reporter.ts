// Says things on standard error, around a progress bar if that is a terminal.
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { formatDiagnostic, printable } from "../../diagnostics/print.js";
import { isTerminal, STDERR, usesColour, writeError } from "./stdio.js";

/** A render that is over sooner shows no bar. */
const BAR_DELAY_MILLISECONDS = 300;
const BAR_INTERVAL_MILLISECONDS = 80;
const CLEAR_LINE = "\r\x1b[K";

export function progressLine(label: string, fraction: number, seconds: number, columns: number): string {
  const left = Math.ceil((seconds * (1 - fraction)) / fraction);
  const estimate = fraction > 0 ? `  ${left < 100 ? `${left} s` : `${Math.round(left / 60)} min`} left` : "";
  const name = [...label].slice(-Math.max(1, Math.floor(columns / 4))).join("");
  const width = Math.max(0, Math.min(40, Math.floor(columns / 2) - 20));
  const full = Math.round(width * fraction);
  const percent = `${Math.floor(fraction * 100)}%`.padStart(4);
  return `${name} ${"█".repeat(full)}${"░".repeat(width - full)} ${percent}${estimate}`.slice(0, columns - 1);
}

export class Reporter {
  private readonly shown: WeakSet<Diagnostic> = new WeakSet();
  private barIsDrawn: boolean = false;
  private barStart: number | undefined;
  private nextDrawing: number = 0;

  /** `quiet` leaves only problems; `json` leaves nothing, since the caller prints it all as data. */
  constructor(private readonly mode: { readonly quiet?: boolean; readonly json?: boolean } = {}) {}

  /** Shows the errors and warnings that it hasn't shown yet. Printed lines go through `note`, as they come. */
  problems(diagnostics: readonly Diagnostic[]): void {
    for (const diagnostic of diagnostics) {
      if (this.shown.has(diagnostic) || diagnostic.code === "print" || diagnostic.code === "print-limit") continue;
      this.shown.add(diagnostic);
      if (diagnostic.severity === "info" && this.mode.quiet) continue;
      this.write(`${formatDiagnostic(diagnostic, { colour: usesColour(STDERR) }).trimEnd()}\n\n`);
    }
  }

  /** A line that is no problem. */
  note(line: string): void {
    if (!this.mode.quiet) this.insist(line);
  }

  /** A line that even `quiet` lets through. */
  insist(line: string): void {
    this.write(`${printable(line)}\n`);
  }

  progress(label: string, fraction: number): void {
    if (this.mode.quiet || !isTerminal(STDERR) || process.env.TERM === "dumb") return;
    const now = Date.now();
    this.barStart ??= now;
    if (now < this.nextDrawing || now - this.barStart < BAR_DELAY_MILLISECONDS) return;
    this.nextDrawing = now + BAR_INTERVAL_MILLISECONDS;
    this.barIsDrawn = true;
    const line = progressLine(printable(label), fraction, (now - this.barStart) / 1000, process.stderr.columns || 80);
    writeError(CLEAR_LINE + line);
  }

  endProgress(): void {
    this.clearBar();
    this.barStart = undefined;
  }

  private clearBar(): void {
    if (this.barIsDrawn) writeError(CLEAR_LINE);
    this.barIsDrawn = false;
  }

  private write(text: string): void {
    this.clearBar();
    if (!this.mode.json) writeError(text);
  }
}
