// The page with no server: examples, drafts that the browser keeps, and links that carry a song.
import { FIRST_SONG } from "../../../../tools/reference/firstSong.js";
import { BANK_EXTENSION, freeName, safeFileName } from "../../site.js";
import { make, onClick, part, setText } from "../dom.js";
import { attempt, notify } from "../notices.js";
import { DraftStore } from "./draftStore.js";
import { type Draft, draftIn, fragmentOf } from "./link.js";
import { isSamePath, SampleStore } from "./sampleStore.js";
import { type Controls, missingFile, type SongStore, type Workspace } from "./songStore.js";
import { lasting, thisTab } from "./webStorage.js";

/** An entry of the menu is one of these, then a file name. */
const [DRAFT, EXAMPLE, NEW] = ["draft:", "example:", "new:"];
const NEW_SONG: string = `${NEW}song.dim`;

const nameOf = (entry: string): string => entry.slice(entry.indexOf(":") + 1);

function warnUnstored(name: string): void {
  notify(`The browser won't store ${name}, so it lasts only until the page is closed.`, { isError: true });
}

export class Playground implements SongStore {
  private readonly menu: HTMLSelectElement = part("select", "songs");
  private readonly samples: SampleStore = new SampleStore();
  private entry: string = NEW_SONG;
  private readonly drafts: DraftStore = new DraftStore();
  /** The song as it was opened or last written. */
  private written: string = "";
  /** What the browser had for this draft when this tab last read or wrote it. */
  private seen: string | undefined;

  /** `files` are those of the folder `examples`. */
  constructor(
    private readonly files: readonly string[],
    private readonly workspace: Workspace,
  ) {}

  private get draft(): Draft {
    return { text: this.workspace.editor.text, ...this.workspace.controls() };
  }

  private get isKept(): boolean {
    return !this.entry.startsWith(DRAFT) || this.drafts.isStored(nameOf(this.entry));
  }

  /** Whether another tab has written to this draft. */
  private get isStale(): boolean {
    return (this.drafts.stored(nameOf(this.entry)) ?? this.seen) !== this.seen;
  }

  async start(): Promise<void> {
    const choose = (entry: string): Promise<void> => attempt("The song can't be opened", () => this.choose(entry));
    const followLink = (): Promise<void> => attempt("The link can't be opened", () => this.followLink());
    this.menu.addEventListener("change", () => choose(this.menu.value));
    onClick("share", () => attempt("No link was made", () => this.share()));
    onClick("delete-draft", () => this.deleteDraft());
    addEventListener("hashchange", followLink);
    addEventListener("storage", () => this.showMenu());
    addEventListener("beforeunload", (event) => {
      if (this.drafts.hasUnstored || this.samples.hasUnstored) event.preventDefault();
    });
    await this.samples.load();
    await this.choose(thisTab.read("open") ?? lasting.read("open") ?? NEW_SONG).catch(() => this.choose(NEW_SONG));
    await followLink();
  }

  /** Only listed files are fetched, so that a stranger's song can't have the browser ask the host for others. */
  async readFile(path: string): Promise<Blob> {
    const dropped = await this.samples.find(path);
    if (dropped !== undefined) return dropped;
    const listed = this.files.find((name) => isSamePath(name, path));
    if (listed === undefined) throw missingFile();
    const response = await fetch(`examples/${listed.split("/").map(encodeURIComponent).join("/")}`);
    if (!response.ok) throw new Error(`the host answered ${response.status}`);
    return response.blob();
  }

  async addSample(file: File): Promise<string> {
    if (!BANK_EXTENSION.test(file.name)) await this.workspace.checkSample(file);
    const { name, isStored } = await this.samples.add(safeFileName(file.name), file, this.files);
    if (!isStored) warnUnstored(name);
    return name;
  }

  async addFolder(wanted: string, files: ReadonlyMap<string, File>): Promise<string> {
    const { name, isStored } = await this.samples.addFolder(wanted, files, this.files);
    if (!isStored) warnUnstored(name);
    return name;
  }

  addSong(name: string, text: string, controls: Controls = { seed: 0 }): void {
    const draft = JSON.stringify({ text: text.replace(/\r\n?/g, "\n"), ...controls });
    const isTaken = (free: string): boolean =>
      [this.drafts.read(free), this.drafts.stored(free)].some((other) => (other ?? draft) !== draft);
    this.open(DRAFT + freeName(safeFileName(name), isTaken), { text, ...controls });
    this.store();
  }

  edited(): void {
    if (JSON.stringify(this.draft) !== this.written) this.store();
  }

  async save(): Promise<void> {
    if (!this.isKept) this.store();
    if (!this.isKept) throw new Error("this browser's storage is full, or turned off. Download gives you a file.");
    notify("This browser keeps your draft as you type. Download gives you a file.");
  }

  private store(): void {
    // An example, or a draft that another tab has written to, is left as it is, and the edit starts a new draft.
    if (!this.entry.startsWith(DRAFT) || this.isStale) {
      const name = freeName(nameOf(this.entry), (other) => this.drafts.read(other) !== undefined);
      if (!this.isKept) this.drafts.release(nameOf(this.entry));
      this.enter(DRAFT + name);
    }
    this.written = JSON.stringify(this.draft);
    this.drafts.write(nameOf(this.entry), this.written);
    if (this.isKept) this.seen = this.written;
    this.showMenu();
  }

  private async choose(entry: string): Promise<void> {
    if (entry === NEW_SONG) return this.open(entry, { text: FIRST_SONG, seed: 0 });
    if (entry.startsWith(DRAFT)) return this.open(entry, JSON.parse(this.drafts.read(nameOf(entry)) ?? ""));
    this.open(entry, { text: await (await this.readFile(nameOf(entry))).text(), seed: 0 });
  }

  private open(entry: string, { text, ...controls }: Draft): void {
    this.workspace.open(nameOf(entry), text, controls);
    this.written = JSON.stringify(this.draft);
    this.enter(entry);
    this.showMenu();
  }

  private enter(entry: string): void {
    [this.entry, this.seen] = [entry, this.drafts.stored(nameOf(entry))];
    for (const store of [thisTab, lasting]) store.write("open", entry);
    document.title = `${nameOf(entry)} – DIMHCS`;
  }

  private showMenu(): void {
    const isDraft = this.entry.startsWith(DRAFT);
    const drafts = new Set([...this.drafts.names, ...(isDraft ? [nameOf(this.entry)] : [])]);
    const examples = this.files.filter((path) => /^[^/]+\.dim$/.test(path));
    const option = (value: string, label: string): HTMLOptionElement =>
      make("option", { value, selected: value === this.entry }, label);
    const group = (label: string, kind: string, names: readonly string[]): HTMLOptGroupElement =>
      make("optgroup", { label, hidden: names.length === 0 }, ...names.map((name) => option(kind + name, name)));
    this.menu.replaceChildren(
      option(NEW_SONG, "New song"),
      group("Examples", EXAMPLE, examples),
      group("Your drafts", DRAFT, [...drafts]),
    );
    part("button", "delete-draft").hidden = !isDraft;
    const state = part("span", "song-state");
    setText(state, this.isKept ? (isDraft ? "draft" : "") : "this browser won't keep the draft");
    state.classList.toggle("trouble", !this.isKept);
  }

  private async deleteDraft(): Promise<void> {
    const [name, { text, ...controls }] = [nameOf(this.entry), this.draft];
    if (this.isStale && this.isKept) {
      notify(`Not deleted: another tab has changed ${name}. This is how it stands now.`, { isError: true });
      return this.choose(this.entry);
    }
    if (this.isStale) this.drafts.release(name);
    else this.drafts.delete(name);
    this.open(NEW_SONG, { text: FIRST_SONG, seed: 0 });
    const restore = (): void => {
      notice.close();
      this.addSong(name, text, controls);
    };
    const notice = notify(`Deleted ${name}.`, { action: { label: "Undo", run: restore } });
  }

  private async followLink(): Promise<void> {
    const linked = await draftIn(location.hash);
    if (linked === undefined) return;
    this.addSong(linked.name, linked.text, { seed: linked.seed });
    // A reload must bring back the draft, with its edits, and not the link's song.
    if (this.isKept) history.replaceState(null, "", location.pathname + location.search);
  }

  private async share(): Promise<void> {
    const { draft } = this;
    const field = part("input", "link");
    field.value = new URL(await fragmentOf(nameOf(this.entry), draft), location.href).href;
    part("p", "link-samples").hidden = !this.samples.names.some((name) => draft.text.includes(name));
    part("button", "copy-link").onclick = () =>
      attempt("The link was not copied", async () => {
        await navigator.clipboard.writeText(field.value);
        notify("The link is copied.");
      });
    part("button", "copy-link").hidden = !isSecureContext;
    part("dialog", "sharing").showModal();
    field.select();
  }
}
