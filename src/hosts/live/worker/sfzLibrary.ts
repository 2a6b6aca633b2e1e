// Picks, from the files that were dropped together, the SFZs and all that they read, and lays them out as one folder.
import type { ByteSource } from "../../../audio/banks/byteSource.js";
import { type BankFile, readSfz } from "../../../audio/banks/sfz/sfz.js";
import { AudioFileError } from "../../../audio/error.js";
import { SFZ_EXTENSION } from "../site.js";

export interface SfzLibrary {
  /** By its place in the folder, the dropped path of each file. */
  readonly files: ReadonlyMap<string, string>;
  /** The places of the SFZs that can be played. Those that others include are only parts. */
  readonly banks: readonly string[];
  readonly refused: readonly { readonly path: string; readonly reason: string }[];
}

const folded = (path: string): string => path.normalize("NFC").toLowerCase();
const lastName = (path: string): string => path.slice(path.lastIndexOf("/") + 1);

/** The result may begin with `..`. */
function placeOf(sfz: string, written: string): string {
  const names = sfz.split("/").slice(0, -1);
  for (const name of written.split(/[/\\]/)) {
    if (name === ".." && (names.at(-1) ?? "..") !== "..") names.pop();
    else if (name !== "" && name !== ".") names.push(name);
  }
  return names.join("/");
}

/** An SFZ that was dropped without its folder may reach above itself. Everything then moves down, to make room. */
function withRoomAbove({ files, banks, refused }: SfzLibrary): SfzLibrary {
  const stepsUp = (place: string): number => place.split("/").filter((name) => name === "..").length;
  const depth = [...files.keys()].reduce((most, place) => Math.max(most, stepsUp(place)), 0);
  const moved = (place: string): string => placeOf(`${"sfz/".repeat(depth)}_`, place);
  return { files: new Map([...files].map(([place, path]) => [moved(place), path])), banks: banks.map(moved), refused };
}

/** A file is looked for at its path, and then by its name alone, since loose files have lost their folders. */
export async function gatherSfzLibrary(dropped: ReadonlyMap<string, ByteSource>): Promise<SfzLibrary> {
  const byPath = new Map([...dropped.keys()].map((path) => [folded(path), path]));
  const fileAt = (path: string): BankFile => ({ identity: path, source: dropped.get(path) as ByteSource });
  const files = new Map<string, string>();
  const [banks, refused] = [[] as string[], [] as SfzLibrary["refused"][number][]];
  const parts = new Set<string>();

  for (const sfz of [...dropped.keys()].filter((path) => SFZ_EXTENSION.test(path)).sort()) {
    const read = new Map([[sfz, sfz]]);
    /** The place that each loose file was first taken for. It can't be both `soft/c4.wav` and `loud/c4.wav`. */
    const standsFor = new Map<string, string>();
    const find = async (written: string): Promise<BankFile | string> => {
      if (/^([a-z]:)?[/\\]/i.test(written)) return "only a relative path can be copied";
      const place = placeOf(sfz, written);
      const exact = byPath.get(folded(place));
      const path = exact ?? byPath.get(folded(lastName(place)));
      if (path === undefined || (!exact && (standsFor.get(path) ?? folded(place)) !== folded(place))) {
        return "it wasn't dropped with it: drop the folder that holds both";
      }
      if (!exact) standsFor.set(path, folded(place));
      read.set(exact ?? place, path);
      parts.add(path);
      return fileAt(path);
    };
    try {
      await readSfz(fileAt(sfz), sfz, find);
      banks.push(sfz);
      for (const [place, path] of read) files.set(place, path);
    } catch (error) {
      if (!(error instanceof AudioFileError)) throw error;
      refused.push({ path: sfz, reason: error.message });
    }
  }
  const isWhole = (path: string): boolean => !parts.has(path);
  const needless = refused.filter(({ path }) => ![...files.values()].includes(path));
  return withRoomAbove({ files, banks: banks.filter(isWhole), refused: needless });
}
