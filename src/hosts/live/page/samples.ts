// Takes files that are dropped on the page, or chosen in a dialog.

import { decodeSource } from "../../../syntax/decode.js";
import { SAMPLE_EXTENSION } from "../site.js";
import { onClick, part } from "./dom.js";
import { attempt, notify } from "./notices.js";
import { bytesOf, type SongStore, type Workspace } from "./stores/songStore.js";

/** The ending keeps it clear of the language's own words, and of the prelude's drums. */
export function instrumentNameFor(path: string, song: string): string {
  const letters = path.replace(SAMPLE_EXTENSION, "").toLowerCase().normalize("NFC");
  const stem = letters.replace(/[^\p{Ll}\p{Lo}\d]+/gu, "_").replace(/^[\d_]+|_+$/g, "") || "my";
  const words = new Set(song.match(/[\p{L}\d_]+/gu));
  let name = `${stem}_sample`;
  for (let number = 2; words.has(name); number++) name = `${stem}_sample${number}`;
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

/** `added` is told of each instrument that is written for a sample. */
export function acceptFiles(store: SongStore, workspace: Workspace, added: (instrument: string) => void): void {
  const { editor } = workspace;

  const accept = async (file: File, offset: number | undefined): Promise<void> => {
    if (/\.dim$/i.test(file.name)) return store.addSong(file.name, await textOf(file));
    if (!SAMPLE_EXTENSION.test(file.name)) throw new Error("it is not a WAV, AIFF, FLAC, MP3, Ogg or SMP file");
    const { revision } = editor;
    const path = await store.addSample(file);
    workspace.filesChanged();
    const { text } = editor;
    const replaced =
      offset === undefined ? undefined : pathAround(text, revision.locate({ start: offset, end: offset }).start);
    if (replaced !== undefined) {
      editor.rewrite(text.slice(0, replaced.start) + path + text.slice(replaced.end));
      return void notify(`${path} takes the place of ${text.slice(replaced.start, replaced.end)}.`);
    }
    if (text.includes(`"${path}"`)) return void notify(`The song now has ${path}.`);
    const name = instrumentNameFor(path, text);
    const head = `${text.trimEnd()}\n\ninstrument `.trimStart();
    editor.rewrite(`${head}${name} : sampler { addwave default "${path}"; }\n`);
    editor.select({ start: head.length, end: head.length + name.length }, false);
    added(name);
    notify(`Added the instrument \`${name}\`, which plays ${path}.`);
  };

  const acceptAll = async (files: FileList | null | undefined, offset?: number): Promise<void> => {
    for (const [index, file] of [...(files ?? [])].entries()) {
      await attempt(`${file.name} can't be used`, () => accept(file, index === 0 ? offset : undefined));
    }
  };

  const chooser = part("input", "sample-file");
  onClick("add-sample", () => chooser.click());
  chooser.addEventListener("change", async () => {
    await acceptAll(chooser.files);
    chooser.value = "";
  });

  // These listen first, or the editor would paste a dropped file's bytes as text.
  for (const type of ["dragover", "dragleave", "drop"] as const) {
    const handle = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type === "drop") acceptAll(event.dataTransfer.files, editor.offsetAt(event.clientX, event.clientY));
    };
    addEventListener(type, handle, { capture: true });
  }
}
