// The status line, and the list of errors, warnings and printed lines under the text.
import type { Diagnostic, Place } from "../../../../diagnostics/diagnostic.js";
import { counted } from "../../../../diagnostics/message.js";
import type { Playback } from "../../../player/engine/playback.js";
import type { RenderScheduler } from "../../../player/engine/renderScheduler.js";
import { make, onClick, part, setText, withCode } from "../dom.js";
import type { Editor, Squiggle } from "../editor/editor.js";
import type { CheckResult } from "../editor/languageClient.js";
import type { Revision } from "../editor/revision.js";

const MOST_LISTED: number = 200;

interface Problem {
  readonly diagnostic: Diagnostic;
  readonly revision: Revision;
}

export class Problems {
  private readonly list: HTMLUListElement = part("ul", "problems");
  private readonly status: HTMLDivElement = part("div", "status");
  private readonly words: HTMLSpanElement = part("span", "status-words");
  private readonly progress: HTMLProgressElement = part("progress", "progress");
  private readonly stopButton: HTMLButtonElement = onClick("stop-render", () => this.scheduler.stop());
  private check: CheckResult | undefined;
  private shown: readonly Problem[] = [];

  constructor(
    private readonly editor: Editor,
    private readonly scheduler: RenderScheduler,
    private readonly playback: Playback,
    private readonly showInOtherFile: (place: Place) => void,
  ) {}

  setCheck(check: CheckResult | undefined): void {
    this.check = check;
  }

  draw(): void {
    const problems = this.gather();
    const isSame = problems.length === this.shown.length;
    if (!isSame || problems.some(({ diagnostic }, index) => diagnostic !== this.shown[index].diagnostic)) {
      this.shown = problems;
      this.list.replaceChildren(...problems.map((problem) => this.item(problem)));
      this.editor.underline(problems.flatMap((problem) => this.squiggle(problem)));
    }
    const state = this.scheduler.outcome?.state ?? "rendering";
    this.status.dataset.state = state;
    this.progress.value = this.scheduler.progress;
    this.stopButton.disabled = state !== "rendering";
    setText(this.words, this.summary(state));
  }

  /** The render finds all that the language service does and more, but may never finish. While typing, both wait. */
  private gather(): readonly Problem[] {
    const { outcome } = this.scheduler;
    if (!this.check?.revision.isCurrent) return this.check === undefined ? [] : this.shown;
    const rendered = outcome && { revision: this.editor.revisionOf(outcome.song), diagnostics: outcome.diagnostics };
    const { revision, diagnostics } = rendered?.revision.isCurrent ? rendered : this.check;
    const urgency = ({ severity }: Diagnostic): number => ["error", "warning", "info"].indexOf(severity);
    const sorted = diagnostics.toSorted((a, b) => urgency(a) - urgency(b));
    return sorted.slice(0, MOST_LISTED).map((diagnostic) => ({ diagnostic, revision }));
  }

  private summary(state: string): string {
    const { rendering } = this.playback;
    const fallback = this.scheduler.isFallingBack ? " You hear the last good version." : "";
    if (state === "rendering") return `Rendering…${fallback}`;
    if (state === "stopped") return `Rendering was stopped.${fallback}`;
    const count = (severity: string): number =>
      this.scheduler.outcome?.diagnostics.filter((diagnostic) => diagnostic.severity === severity).length ?? 0;
    if (state === "failed" || rendering === undefined) return `${counted(count("error"), "error")}.${fallback}`;
    const facts = [counted(rendering.song.arrangement.notes.count, "note")];
    const peak = rendering.peaks.greatest;
    facts.push(peak === 0 ? "silent" : `peak ${(20 * Math.log10(peak)).toFixed(1)} dB${peak > 1 ? ", clipping" : ""}`);
    if (count("warning") > 0) facts.push(counted(count("warning"), "warning"));
    return facts.join(" · ");
  }

  private isInText({ file, sourceLine }: Diagnostic): boolean {
    return file === this.editor.path && sourceLine !== undefined;
  }

  private squiggle({ diagnostic, revision }: Problem): Squiggle[] {
    const { severity, message, hint } = diagnostic;
    if (severity === "info" || !this.isInText(diagnostic)) return [];
    return [
      { ...revision.locate(diagnostic), severity, message: hint === undefined ? message : `${message}\n${hint}` },
    ];
  }

  private item({ diagnostic, revision }: Problem): HTMLLIElement {
    const { severity, file, line, column, message, hint, labels, sourceLine } = diagnostic;
    const name = (path: string): string => (path === this.editor.path ? "" : `${path}:`);
    const remarks = labels.map((label) => `${name(label.file) || "line "}${label.line}: ${label.message}`);
    if (hint !== undefined) remarks.push(hint);
    const onclick = (): void =>
      this.isInText(diagnostic)
        ? this.editor.goTo(revision.locate(diagnostic).start)
        : this.showInOtherFile(diagnostic);
    const button = make(
      "button",
      { disabled: sourceLine === undefined, onclick },
      make("span", { className: "severity" }, severity === "info" ? "print" : severity),
      make(
        "span",
        { className: "words" },
        ...withCode(message),
        ...remarks.map((text) => make("small", {}, ...withCode(text))),
      ),
      make("span", { className: "place" }, sourceLine === undefined ? "" : `${name(file)}${line}:${column}`),
    );
    return make("li", { className: severity }, button);
  }
}
