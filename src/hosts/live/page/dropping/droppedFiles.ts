// Listens for files and folders that are dropped on the page, or chosen in a dialog.
import { onClick, part } from "../dom.js";
import { attempt } from "../notices.js";

/** By path. Only those in a dropped folder have a `/`. */
export type DroppedFiles = ReadonlyMap<string, File>;

/** A home folder that is dropped by mistake isn't searched to its end. */
const MOST_FILES: number = 20_000;

const byName = (files: Iterable<File>): DroppedFiles => new Map([...files].map((file) => [file.name, file]));

async function addEntry(entry: FileSystemEntry, folder: string, into: Map<string, File>): Promise<void> {
  if (into.size >= MOST_FILES) throw new Error(`it has more than ${MOST_FILES} files`);
  if (folder !== "" && entry.name.startsWith(".")) return;
  if (entry.isFile) {
    into.set(folder + entry.name, await new Promise((...ends) => (entry as FileSystemFileEntry).file(...ends)));
    return;
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((...ends) => reader.readEntries(...ends));
    if (batch.length === 0) return;
    for (const inner of batch) await addEntry(inner, `${folder}${entry.name}/`, into);
  }
}

/** The browser empties a transfer once its event is over, so the entries are taken before anything is awaited. */
async function filesIn({ items, files }: DataTransfer): Promise<DroppedFiles> {
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (!entries.some(({ isDirectory }) => isDirectory)) return byName(files);
  const found = new Map<string, File>();
  for (const entry of entries) await addEntry(entry, "", found);
  if (found.size === 0) throw new Error("it is empty");
  return found;
}

/** `offsetAt` gives the place in the text that a point of the window is over. */
export function listenForFiles(
  offsetAt: (x: number, y: number) => number | undefined,
  accept: (files: DroppedFiles, offset?: number) => Promise<void>,
): void {
  const chooser = part("input", "sample-file");
  onClick("add-sample", () => chooser.click());
  chooser.addEventListener("change", async () => {
    await accept(byName(chooser.files ?? []));
    chooser.value = "";
  });

  // These listen first, or the editor would paste a dropped file's bytes as text.
  for (const type of ["dragover", "dragleave", "drop"] as const) {
    const handle = (event: DragEvent): void => {
      const { dataTransfer, clientX, clientY } = event;
      if (!dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type !== "drop") return;
      const offset = offsetAt(clientX, clientY);
      attempt("The folder can't be used", async () => accept(await filesIn(dataTransfer), offset));
    };
    addEventListener(type, handle, { capture: true });
  }
}
