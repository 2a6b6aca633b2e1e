// The versions of a file's text that are not on disk: unsaved edits, and those that lost a conflict.
import type { SavedSong } from "../../site.js";
import { lasting, thisTab, type WebStorage } from "./webStorage.js";

export interface Unsaved {
  /** What the file held when the edits began. */
  readonly base: SavedSong;
  readonly text: string;
}

export interface OtherVersion {
  readonly text: string;
  /** Whose it was, as the subject of a sentence. */
  readonly source: string;
  readonly isStored: boolean;
  forget(): void;
}

/** Sorts by time, and differs between tabs. */
const newKey = (): string => `${Date.now()}-${Math.random().toString(36).slice(2)}`;

/**
 * Unsaved text is kept twice. The tab's own copy outlasts a reload, whatever other tabs do. The lasting copy, one for
 * each tab, is for the tab that a restarted server opens.
 */
export class Backups {
  private readonly unsaved: string;
  private readonly setAside: string;
  private readonly ownKey: string;

  /** `id` stands for the file's whole path. */
  constructor(
    id: string,
    private readonly name: string,
  ) {
    [this.unsaved, this.setAside] = [`unsaved:${id}:`, `aside:${id}:`];
    this.ownKey = this.unsaved + newKey();
  }

  /** Takes over this tab's unsaved text, or else that of the latest tab that has some. */
  recover(): Unsaved | undefined {
    const own = thisTab.readJson<Unsaved & { key: string }>(this.unsaved);
    const key = own?.key ?? this.unsaved + lasting.keysAfter(this.unsaved).at(-1);
    const found = own ?? lasting.readJson<Unsaved>(key);
    if (found !== undefined && this.keep(found)) lasting.write(key, undefined);
    return found;
  }

  /** Returns whether it will outlast the tab. */
  keep(unsaved: Unsaved | undefined): boolean {
    const entry = unsaved && JSON.stringify({ ...unsaved, key: this.ownKey });
    if (!thisTab.write(this.unsaved, entry)) thisTab.write(this.unsaved, undefined);
    return lasting.write(this.ownKey, entry);
  }

  putAside(text: string, source: string): OtherVersion {
    const [key, entry] = [this.setAside + newKey(), JSON.stringify({ text, source })];
    const storage = [lasting, thisTab].find((each) => each.write(key, entry));
    return { text, source, isStored: storage !== undefined, forget: () => storage?.write(key, undefined) };
  }

  /** Those that were put aside, and unsaved text that `recover` didn't take. */
  otherVersions(): OtherVersion[] {
    const under = (storage: WebStorage, start: string): string[] => storage.keysAfter(start).map((end) => start + end);
    const read = (storage: WebStorage, keys: readonly string[]): OtherVersion[] =>
      keys.flatMap((key) => {
        const { text, source = "Unsaved text from another visit" } = storage.readJson<OtherVersion>(key) ?? {};
        if (typeof text !== "string" || key === this.ownKey) return [];
        return { text, source, isStored: true, forget: () => storage.write(key, undefined) };
      });
    return [
      ...read(lasting, [...under(lasting, this.setAside), ...under(lasting, this.unsaved)]),
      // Version 0.1 kept unsaved text under the file's name alone, so it may be another folder's: it is only offered.
      ...read(thisTab, [...under(thisTab, this.setAside), this.name]),
    ];
  }
}
