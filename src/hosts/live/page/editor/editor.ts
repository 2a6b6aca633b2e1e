// The text of the song, in CodeMirror.
import { acceptCompletion, closeBrackets, closeBracketsKeymap, completionStatus } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, indentWithTab, isolateHistory } from "@codemirror/commands";
import { bracketMatching, indentOnInput, indentUnit } from "@codemirror/language";
import { nextDiagnostic, setDiagnostics } from "@codemirror/lint";
import { search, searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import {
  drawSelection,
  EditorView,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  rectangularSelection,
} from "@codemirror/view";
import type { Highlight, TextRange } from "../../../../tools/editor/answers.js";
import type { SongText } from "../../../player/jobs.js";
import { make, part, withCode } from "../dom.js";
import type { LanguageThread } from "../workers.js";
import { assistance } from "./assistance.js";
import { editorLook } from "./look.js";
import { MarkLayer } from "./marks.js";
import { Revision } from "./revision.js";

const SCROLLING_REACH: number = 10_000;
/** Any other key ends it sooner. */
const TAB_LEAVES_MILLISECONDS: number = 60_000;

export interface Squiggle extends TextRange {
  readonly severity: "error" | "warning";
  readonly message: string;
}

/** The offset in `after` that has as many visible characters before it as `offset` has in `before`. */
function matchingOffset(before: string, offset: number, after: string): number {
  let remaining = before.slice(0, offset).replace(/\s/g, "").length;
  let at = 0;
  for (; at < after.length && remaining > 0; at++) if (/\S/.test(after[at])) remaining--;
  return at;
}

export class Editor {
  revision: Revision = new Revision("");
  path: string = "song.dim";
  filesVersion: number = 0;
  private readonly view: EditorView;
  private readonly extensions: Extension;
  private readonly tokens: MarkLayer = new MarkLayer();
  private readonly lights: MarkLayer = new MarkLayer();
  private readonly revisions: WeakMap<SongText, Revision> = new WeakMap();
  private lit: string = "";

  constructor(language: LanguageThread, edited: () => void, scrolled: () => void) {
    this.extensions = [
      [lineNumbers(), highlightActiveLineGutter(), highlightSpecialChars(), drawSelection(), rectangularSelection()],
      [history(), bracketMatching(), closeBrackets(), indentOnInput(), indentUnit.of("    "), search({ top: true })],
      [editorLook(), assistance(language, () => this.song), this.tokens.extension, this.lights.extension],
      EditorState.allowMultipleSelections.of(true),
      EditorView.contentAttributes.of({ "aria-label": "The song's text" }),
      keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, ...searchKeymap]),
      keymap.of([{ key: "F8", run: nextDiagnostic }, { key: "Tab", run: acceptCompletion }, indentWithTab]),
      EditorView.domEventObservers({
        // CodeMirror does this itself only when Esc has nothing else to do, such as ending a selection.
        keydown({ key }, view) {
          if (key === "Escape" && completionStatus(view.state) !== "active")
            view.setTabFocusMode(TAB_LEAVES_MILLISECONDS);
        },
      }),
      EditorView.updateListener.of(({ docChanged, viewportMoved, changes, state }) => {
        if (viewportMoved) scrolled();
        if (!docChanged) return;
        this.revision = this.revision.followedBy(changes.desc, state.doc.toString());
        edited();
      }),
    ];
    // In a shadow root CodeMirror adopts its style sheets. Elsewhere it writes a <style>, which the page's policy bans.
    const root = part("div", "editor").attachShadow({ mode: "open" });
    this.view = new EditorView({ root, parent: root });
  }

  get text(): string {
    return this.revision.text;
  }

  get song(): SongText {
    const song = { path: this.path, text: this.text, filesVersion: this.filesVersion };
    this.revisions.set(song, this.revision);
    return song;
  }

  /** Of something that `song` gave. */
  revisionOf(song: SongText): Revision {
    return this.revisions.get(song) ?? this.revision;
  }

  get cursor(): number {
    return this.view.state.selection.main.head;
  }

  /** The text in view, and enough around it to scroll into. */
  get surroundings(): TextRange {
    const { from, to } = this.view.viewport;
    return { start: from - SCROLLING_REACH, end: to + SCROLLING_REACH };
  }

  /** Starts on another song, with nothing to undo. */
  open(path: string, text: string): void {
    const state = EditorState.create({ doc: text, extensions: this.extensions });
    const { doc } = this.view.state;
    const changes = this.view.state.changes({ from: 0, to: doc.length, insert: state.doc });
    this.revision = this.revision.followedBy(changes.desc, state.doc.toString());
    this.path = path;
    this.view.setState(state);
    this.view.dispatch({ effects: EditorView.scrollIntoView(0) });
  }

  /** Changes as little as it can, as one step that can be undone. */
  rewrite(next: string): void {
    const [before, after] = [this.text, next.replace(/\r\n?/g, "\n")];
    const shorter = Math.min(before.length, after.length);
    let [head, tail] = [0, 0];
    while (head < shorter && before[head] === after[head]) head++;
    while (tail < shorter - head && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
    if (before === after) return;
    const changes = { from: head, to: before.length - tail, insert: after.slice(head, after.length - tail) };
    const isInside = this.cursor > changes.from && this.cursor < changes.to;
    const selection = isInside ? { anchor: matchingOffset(before, this.cursor, after) } : undefined;
    this.view.dispatch({ changes, selection, annotations: isolateHistory.of("full") });
  }

  select({ start, end }: TextRange, takesFocus: boolean): void {
    const effects = EditorView.scrollIntoView(start, { y: "nearest", yMargin: 120, xMargin: 80 });
    this.view.dispatch({ selection: { anchor: start, head: end }, effects });
    if (takesFocus) this.view.focus();
  }

  /** Selects nothing, so that no key pressed next can delete anything. */
  goTo(offset: number): void {
    this.select({ start: offset, end: offset }, true);
  }

  /** Nothing unless the point is level with a line, and inside the editor. */
  offsetAt(x: number, y: number): number | undefined {
    const { left, right, top, bottom } = this.view.scrollDOM.getBoundingClientRect();
    const offset = x < left || x > right || y < top || y > bottom ? null : this.view.posAtCoords({ x, y });
    if (offset === null) return undefined;
    const [line, height] = [this.view.lineBlockAt(offset), y - this.view.documentTop];
    return height >= line.top && height <= line.bottom ? offset : undefined;
  }

  highlight(revision: Revision, highlights: readonly Highlight[]): void {
    const marks = highlights.map((token) => ({ ...revision.locate(token), className: `token-${token.tokenClass}` }));
    this.tokens.set(this.view, marks);
  }

  /** Lights up the entries that are playing. */
  light(ranges: readonly TextRange[]): void {
    const distinct = new Map(ranges.map((range) => [`${range.start}-${range.end}`, range]));
    const lit = [...distinct.keys()].join();
    if (lit === this.lit) return;
    this.lit = lit;
    const marks = [...distinct.values()].map((range) => ({ ...range, className: "sounding" }));
    this.lights.set(this.view, marks);
  }

  underline(squiggles: readonly Squiggle[]): void {
    const diagnostics = squiggles.map(({ start, end, severity, message }) => {
      const renderMessage = (): Node => make("span", {}, ...withCode(message));
      return { from: start, to: end, severity, message, renderMessage };
    });
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }
}
