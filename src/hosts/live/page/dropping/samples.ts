// Takes dropped songs, samples and banks, and writes an instrument for each sample or bank.
import { counted } from "../../../../diagnostics/message.js";
import { decodeSource } from "../../../../syntax/decode.js";
import { BANK_EXTENSION, SAMPLE_EXTENSION, SFZ_EXTENSION } from "../../site.js";
import type { BankFacts } from "../../worker/fileWorker.js";
import { showText } from "../editor/sourceViewer.js";
import { attempt, notify } from "../notices.js";
import { bytesOf, type SongStore, type Workspace } from "../stores/songStore.js";
import { type DroppedFiles, listenForFiles } from "./droppedFiles.js";
import { addLibrary } from "./libraries.js";

/** The keys start here: a sample sounds as recorded at C0, and a bank has middle C at C3. */
const [LOWEST_FOR_SAMPLE, LOWEST_FOR_BANK] = [0, 36];

/** The ending keeps it clear of the language's own words, and of the prelude's drums. */
export function instrumentNameFor(path: string, song: string): string {
  const letters = path
    .replace(/^.*\/|\.[^.]*$/g, "")
    .toLowerCase()
    .normalize("NFC");
  const stem = letters.replace(/[^\p{Ll}\p{Lo}\d]+/gu, "_").replace(/^[\d_]+|_+$/g, "") || "my";
  const words = new Set(song.match(/[\p{L}\d_]+/gu));
  const plain = `${stem}_${BANK_EXTENSION.test(path) ? "bank" : "sample"}`;
  let name = plain;
  for (let number = 2; words.has(name); number++) name = `${plain}${number}`;
  return name;
}

/** The inside of the `addwave` path that an offset is on the line of. */
export function pathAround(song: string, offset: number): { start: number; end: number } | undefined {
  const lineStart = song.slice(0, offset).lastIndexOf("\n") + 1;
  const [line] = song.slice(lineStart).split("\n", 1);
  const paths = [...line.matchAll(/\baddwave\s+\S+\s*"([^"]*)"/dg)].flatMap(({ indices }) => indices?.slice(1) ?? []);
  const path = paths.find((each) => each !== undefined && offset <= lineStart + each[1] + 1) ?? paths.at(-1);
  return path && { start: lineStart + path[0], end: lineStart + path[1] };
}

async function textOf(file: File): Promise<string> {
  const { source, diagnostics } = decodeSource(await bytesOf(file), file.name);
  if (diagnostics.length > 0) throw new Error(diagnostics[0].message);
  return source.text;
}

function definitionOf(path: string, facts: BankFacts | undefined): string {
  const { bank = 0, preset = 0, presetCount = 1 } = facts ?? {};
  const choosesPreset = preset !== 0 || presetCount > 1;
  const settings = `${bank !== 0 ? `param bank = ${bank}; ` : ""}${choosesPreset ? `param preset = ${preset}; ` : ""}`;
  const parent = BANK_EXTENSION.test(path) ? "multisampler" : "sampler";
  return `: ${parent} { ${settings && `init: ${settings}`}addwave default "${path}"; }`;
}

class FileTaker {
  constructor(
    private readonly store: SongStore,
    private readonly workspace: Workspace,
    private readonly added: (instrument: string, lowestPitch: number) => void,
  ) {}

  /** Only the first file may replace the one at `offset`. */
  async takeAll(files: DroppedFiles, offset: number | undefined): Promise<void> {
    const { editor } = this.workspace;
    const { revision } = editor;
    let unused = offset;
    const place = (): number | undefined => {
      const at = unused;
      unused = undefined;
      return at === undefined ? undefined : revision.locate({ start: at, end: at }).start;
    };
    let rest = [...files];
    const sfz = [...files.keys()].find((path) => SFZ_EXTENSION.test(path));
    if (sfz !== undefined) {
      rest = [];
      await attempt(`${sfz} can't be used`, async () => {
        const { banks, used } = await addLibrary(files, this.store, this.workspace);
        for (const path of banks) this.write(path, place());
        if (banks.length > 0) rest = [...files].filter(([path]) => !used.has(path) && !SFZ_EXTENSION.test(path));
      });
    }
    const isSound = (path: string): boolean => SAMPLE_EXTENSION.test(path) || BANK_EXTENSION.test(path);
    const wanted = rest.filter(([path]) => !path.includes("/") || (sfz === undefined && isSound(path)));
    for (const [path, file] of wanted) await attempt(`${path} can't be used`, () => this.take(file, place));
    const left = rest.length - wanted.length;
    if (left > 0) notify(`Left out ${counted(left, "file")} of the folder that no instrument would play.`);
  }

  private async take(file: File, place: () => number | undefined): Promise<void> {
    if (/\.dim$/i.test(file.name)) return this.store.addSong(file.name, await textOf(file));
    const isBank = BANK_EXTENSION.test(file.name);
    if (!isBank && !SAMPLE_EXTENSION.test(file.name)) {
      throw new Error("it is not a WAV, AIFF, FLAC, MP3, Ogg, Opus, SMP, SF2, SF3 or SFZ file");
    }
    const facts = isBank ? await this.workspace.checkBank(file) : undefined;
    this.write(await this.store.addSample(file), place(), facts);
  }

  private write(path: string, offset: number | undefined, facts?: BankFacts): void {
    this.workspace.filesChanged();
    const { editor } = this.workspace;
    const { text } = editor;
    const isBank = BANK_EXTENSION.test(path);
    const list = facts && facts.presetCount > 1 ? facts.list : undefined;
    const action = list === undefined ? undefined : { label: "List its presets", run: () => showText(path, list) };
    const place = offset === undefined ? undefined : pathAround(text, offset);
    const old = place && text.slice(place.start, place.end);
    // A sampler can't play a bank.
    if (place !== undefined && (!isBank || BANK_EXTENSION.test(old ?? ""))) {
      editor.rewrite(text.slice(0, place.start) + path + text.slice(place.end));
      notify(`${path} takes the place of ${old}.`, { action });
    } else if (text.includes(`"${path}"`)) {
      notify(`The song now has ${path}.`, { action });
    } else {
      const name = instrumentNameFor(path, text);
      const head = `${text.trimEnd()}\n\ninstrument `.trimStart();
      editor.rewrite(`${head}${name} ${definitionOf(path, facts)}\n`);
      editor.select({ start: head.length, end: head.length + name.length }, false);
      this.added(name, isBank ? LOWEST_FOR_BANK : LOWEST_FOR_SAMPLE);
      notify(`Added the instrument \`${name}\`, which plays ${path}.`, { action });
    }
  }
}

/** `added` is told of each instrument that is written. */
export function acceptFiles(
  store: SongStore,
  workspace: Workspace,
  added: (instrument: string, lowestPitch: number) => void,
): void {
  const taker = new FileTaker(store, workspace, added);
  listenForFiles(
    (x, y) => workspace.editor.offsetAt(x, y),
    (files, offset) => taker.takeAll(files, offset),
  );
}
