// The page with no server: examples, drafts that the browser keeps, and links that carry a song.
import { FIRST_SONG } from "../../../../tools/reference/firstSong.js";
import { freeName, safeFileName } from "../../site.js";
import { make, onClick, part, setText } from "../dom.js";
import { attempt, notify } from "../notices.js";
import { type Draft, draftIn, fragmentOf } from "./link.js";
import { SampleStore } from "./sampleStore.js";
import { bytesOf, missingFile, type SongStore, type Workspace } from "./songStore.js";
import { lasting, thisTab } from "./webStorage.js";

/** An entry of the menu is one of these, then a file name. */
const [DRAFT, EXAMPLE, NEW] = ["draft:", "example:", "new:"];
const NEW_SONG: string = `${NEW}song.dim`;

const nameOf = (entry: string): string => entry.slice(entry.indexOf(":") + 1);
const folded = (path: string): string => path.normalize("NFC").toLowerCase();

export class Playground implements SongStore {
  private readonly menu: HTMLSelectElement = part("select", "songs");
  private readonly samples: SampleStore = new SampleStore();
  private entry: string = NEW_SONG;
  /** The song as it was opened or last stored. */
  private stored: string = "";
  private isKept: boolean = true;

  /** `files` are those of the folder `examples`. */
  constructor(
    private readonly files: readonly string[],
    private readonly workspace: Workspace,
  ) {}

  private get draft(): Draft {
    return { text: this.workspace.editor.text, seed: this.workspace.seed() };
  }

  async start(): Promise<void> {
    const choose = (entry: string): Promise<void> => attempt("The song can't be opened", () => this.choose(entry));
    const followLink = (): Promise<void> => attempt("The link can't be opened", () => this.followLink());
    this.menu.addEventListener("change", () => choose(this.menu.value));
    onClick("share", () => attempt("No link was made", () => this.share()));
    onClick("delete-draft", () => this.deleteDraft());
    addEventListener("hashchange", followLink);
    addEventListener("storage", () => this.showMenu());
    addEventListener("beforeunload", (event) => this.isKept || event.preventDefault());
    await this.samples.load();
    await this.choose(thisTab.read("open") ?? lasting.read("open") ?? NEW_SONG).catch(() => this.choose(NEW_SONG));
    await followLink();
  }

  /** Only listed files are fetched, so that a stranger's song can't have the browser ask the host for others. */
  async readFile(path: string): Promise<Uint8Array> {
    const isMeant = (name: string): boolean => folded(name) === folded(path);
    const dropped = this.samples.files.get(path) ?? [...this.samples.files.values()].find(({ name }) => isMeant(name));
    if (dropped !== undefined) return bytesOf(dropped);
    const listed = this.files.find(isMeant);
    if (listed === undefined) throw missingFile();
    const response = await fetch(`examples/${listed.split("/").map(encodeURIComponent).join("/")}`);
    if (!response.ok) throw new Error(`the host answered ${response.status}`);
    return bytesOf(response);
  }

  async addSample(file: File): Promise<string> {
    // The same name and size are taken for the same sample. Another draft may rely on a different one.
    const isTaken = (name: string): boolean => (this.samples.files.get(name)?.size ?? file.size) !== file.size;
    const name = freeName(safeFileName(file.name), isTaken);
    const isKept = await this.samples.add(new File([await file.arrayBuffer()], name));
    if (!isKept) notify(`The browser won't store ${name}, so it lasts only until the page is closed.`);
    return name;
  }

  addSong(name: string, text: string, seed: number = 0): void {
    const draft = JSON.stringify({ text: text.replace(/\r\n?/g, "\n"), seed });
    const entry = DRAFT + freeName(safeFileName(name), (free) => (lasting.read(DRAFT + free) ?? draft) !== draft);
    this.open(entry, { text, seed });
    this.store();
  }

  edited(): void {
    if (JSON.stringify(this.draft) === this.stored) return;
    // An example, or a draft that another tab has written to, is left as it is, and the edit starts a new draft.
    if (!this.entry.startsWith(DRAFT) || (this.isKept && (lasting.read(this.entry) ?? this.stored) !== this.stored)) {
      this.enter(DRAFT + freeName(nameOf(this.entry), (name) => lasting.read(DRAFT + name) !== undefined));
    }
    this.store();
  }

  async save(): Promise<void> {
    notify("This browser keeps your draft as you type. Download gives you a file.");
  }

  private store(): void {
    this.stored = JSON.stringify(this.draft);
    this.isKept = lasting.write(this.entry, this.stored);
    this.showMenu();
  }

  private async choose(entry: string): Promise<void> {
    if (entry === NEW_SONG) return this.open(entry, { text: FIRST_SONG, seed: 0 });
    if (entry.startsWith(DRAFT)) return this.open(entry, JSON.parse(lasting.read(entry) ?? ""));
    this.open(entry, { text: new TextDecoder().decode(await this.readFile(nameOf(entry))), seed: 0 });
  }

  private open(entry: string, { text, seed }: Draft): void {
    this.workspace.open(nameOf(entry), text, seed);
    [this.stored, this.isKept] = [JSON.stringify(this.draft), true];
    this.enter(entry);
    this.showMenu();
  }

  private enter(entry: string): void {
    this.entry = entry;
    for (const store of [thisTab, lasting]) store.write("open", entry);
    document.title = `${nameOf(entry)} – DIMHCS`;
  }

  private showMenu(): void {
    const isDraft = this.entry.startsWith(DRAFT);
    const drafts = new Set([...lasting.keysAfter(DRAFT), ...(isDraft ? [nameOf(this.entry)] : [])]);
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

  private deleteDraft(): void {
    const [name, { text, seed }] = [nameOf(this.entry), this.draft];
    lasting.write(this.entry, undefined);
    this.open(NEW_SONG, { text: FIRST_SONG, seed: 0 });
    const restore = (): void => {
      notice.close();
      this.addSong(name, text, seed);
    };
    const notice = notify(`Deleted ${name}.`, { action: { label: "Undo", run: restore } });
  }

  private async followLink(): Promise<void> {
    const linked = await draftIn(location.hash);
    if (linked === undefined) return;
    this.addSong(linked.name, linked.text, linked.seed);
    // A reload must bring back the draft, with its edits, and not the link's song.
    if (this.isKept) history.replaceState(null, "", location.pathname + location.search);
  }

  private async share(): Promise<void> {
    const { draft } = this;
    const field = part("input", "link");
    field.value = new URL(await fragmentOf(nameOf(this.entry), draft), location.href).href;
    part("p", "link-samples").hidden = ![...this.samples.files.keys()].some((name) => draft.text.includes(name));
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
