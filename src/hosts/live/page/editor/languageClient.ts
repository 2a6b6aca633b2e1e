// Keeps the language service's view of the text up to date, and carries out the commands that need it.
import type { Diagnostic, Place } from "../../../../diagnostics/diagnostic.js";
import { debounced } from "../dom.js";
import { attempt, notify } from "../notices.js";
import type { LanguageThread } from "../workers.js";
import type { Editor } from "./editor.js";
import type { Revision } from "./revision.js";
import { showSource } from "./sourceViewer.js";

/** A word that is still being typed is not yet a mistake. */
const PAUSE_MILLISECONDS: number = 250;

export interface CheckResult {
  readonly revision: Revision;
  readonly diagnostics: readonly Diagnostic[];
}

export class LanguageClient {
  private needsHighlights: boolean = false;
  private isHighlighting: boolean = false;
  private readonly checkSoon: () => void = debounced(PAUSE_MILLISECONDS, () => this.check());

  constructor(
    private readonly editor: Editor,
    private readonly language: LanguageThread,
    private readonly checked: (check: CheckResult) => void,
  ) {}

  /** Call it when the text, or a file that it includes, has changed. */
  refresh(): void {
    this.checkSoon();
    this.highlight();
  }

  /** Asks one question at a time, so that quick typing never makes a queue. */
  async highlight(): Promise<void> {
    this.needsHighlights = true;
    if (this.isHighlighting) return;
    this.isHighlighting = true;
    await attempt("The text can't be highlighted", async () => {
      while (this.needsHighlights) {
        this.needsHighlights = false;
        const { revision, song, surroundings } = this.editor;
        this.editor.highlight(revision, await this.language.call("highlights", song, surroundings));
      }
    });
    this.isHighlighting = false;
  }

  async format(): Promise<void> {
    const { revision, song } = this.editor;
    const formatted = await this.language.call("format", song);
    if (formatted === undefined) notify("A song with a syntax error can't be formatted.");
    else if (revision.isCurrent) this.editor.rewrite(formatted);
  }

  /** Selects a definition in the song, and shows one from another file in a dialog. */
  async goToDefinition(offset: number): Promise<void> {
    const { revision, song } = this.editor;
    const found = await this.language.call("definition", song, offset);
    if (found === undefined) return;
    if (!found.isPrelude && found.path === song.path) this.editor.select(revision.locate(found), true);
    else showSource(found.path, found.text, found);
  }

  /** Shows the place of a problem in another file. */
  async showPlace(place: Place): Promise<void> {
    showSource(place.file, await this.language.call("textOf", place.file, this.editor.filesVersion), place);
  }

  private check(): Promise<void> {
    const { revision, song } = this.editor;
    return attempt("The text can't be checked", async () => {
      this.checked({ revision, diagnostics: await this.language.call("diagnostics", song) });
    });
  }
}
