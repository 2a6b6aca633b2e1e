// Gives the song the SFZs among some dropped files, with their samples.
import { sameBytes } from "../../../../tools/formatter/encoding.js";
import { SFZ_EXTENSION, safeFileName } from "../../site.js";
import { notify } from "../notices.js";
import { bytesOf, type SongStore, type Workspace } from "../stores/songStore.js";
import type { DroppedFiles } from "./droppedFiles.js";

export interface AddedLibrary {
  /** As the song can name them. */
  readonly banks: readonly string[];
  /** The dropped paths that they took. */
  readonly used: ReadonlySet<string>;
}

async function hasAll(store: SongStore, folder: string, files: DroppedFiles): Promise<boolean> {
  for (const [path, file] of files) {
    const held = await store.readFile(folder + path).catch(() => undefined);
    if (held?.size !== file.size || !sameBytes(await bytesOf(held), await bytesOf(file))) return false;
  }
  return true;
}

/** A library that the song can already reach is not copied again. */
export async function addLibrary(dropped: DroppedFiles, store: SongStore, workspace: Workspace): Promise<AddedLibrary> {
  const paths = [...dropped.keys()];
  const [first] = paths.filter((path) => SFZ_EXTENSION.test(path)).sort();
  if (paths.length === 1 && (await hasAll(store, "", dropped))) return { banks: paths, used: new Set(paths) };

  const top = /^[^/]*\//.exec(first)?.[0];
  const folder = top !== undefined && paths.every((path) => path.startsWith(top)) ? top : "";
  const inside = new Map([...dropped].map(([path, file]) => [path.slice(folder.length), file]));
  const { files, banks, refused } = await workspace.gatherLibrary(inside);
  for (const { path, reason } of refused) notify(`${folder}${path} can't be used: ${reason}`, { isError: true });
  const used = new Set([...files.values()].map((path) => folder + path));
  if (banks.length === 0) return { banks, used };

  const placed = new Map([...files].map(([place, path]) => [place, inside.get(path) as File]));
  const name = safeFileName(folder.slice(0, -1) || first.replace(/^.*\/|\.sfz$/gi, "") || "bank");
  let home: string | undefined;
  for (const known of [`${name}/`, ""]) if (home === undefined && (await hasAll(store, known, placed))) home = known;
  home ??= `${await store.addFolder(name, placed)}/`;
  return { banks: banks.map((place) => home + place), used };
}
