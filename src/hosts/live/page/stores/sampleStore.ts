// The samples that were dropped on the playground. They are kept in the browser's database, where it allows that.
import { sameBytes } from "../../../../tools/formatter/encoding.js";
import { freeName } from "../../site.js";
import { bytesOf } from "./songStore.js";

const STORE: string = "samples";

/** A song finds a file in any letter case. */
export const isSamePath = (a: string, b: string): boolean =>
  a.normalize("NFC").toLowerCase() === b.normalize("NFC").toLowerCase();

function outcomeOf<Result>(request: IDBRequest<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

async function hasBytes(file: File, bytes: Uint8Array): Promise<boolean> {
  return file.size === bytes.length && sameBytes(await bytesOf(file), bytes);
}

interface Added {
  readonly name: string;
  readonly isStored: boolean;
}

export class SampleStore {
  private readonly files: Map<string, File> = new Map();
  private readonly unstored: Set<string> = new Set();
  private database: IDBDatabase | undefined;

  get names(): string[] {
    return [...this.files.keys()];
  }

  get hasUnstored(): boolean {
    return this.unstored.size > 0;
  }

  /** Takes in what any tab has stored. */
  async load(): Promise<void> {
    try {
      if (this.database === undefined) {
        const opening = indexedDB.open("dimhcs");
        opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
        this.database = await outcomeOf(opening);
      }
      const stored: File[] = await outcomeOf(this.database.transaction(STORE).objectStore(STORE).getAll());
      for (const file of stored) if (!this.unstored.has(file.name)) this.files.set(file.name, file);
    } catch {
      // Samples then last until the page is closed.
    }
  }

  async find(path: string): Promise<File | undefined> {
    if (!this.files.has(path)) await this.load();
    return this.files.get(path) ?? [...this.files.values()].find(({ name }) => isSamePath(name, path));
  }

  /** Never replaces a sample, since any draft may play it, nor hides one of the `reserved` paths. */
  async add(wanted: string, file: File, reserved: readonly string[]): Promise<Added> {
    const bytes = await bytesOf(file);
    await this.load();
    const taken = [...reserved];
    for (const held of this.files.values()) if (!(await hasBytes(held, bytes))) taken.push(held.name);
    const name = freeName(wanted, (candidate) => taken.some((path) => isSamePath(path, candidate)));
    if (!this.files.has(name) || this.unstored.has(name)) await this.keep(new File([bytes], name));
    return { name, isStored: !this.unstored.has(name) };
  }

  /** As `add`, for files that find each other by their paths. */
  async addFolder(wanted: string, files: ReadonlyMap<string, File>, reserved: readonly string[]): Promise<Added> {
    await this.load();
    const taken = [...reserved, ...this.names].map((path) => path.split("/")[0]);
    const name = freeName(wanted, (candidate) => taken.some((top) => isSamePath(top, candidate)));
    for (const [path, file] of files) await this.keep(new File([await bytesOf(file)], `${name}/${path}`));
    return { name, isStored: [...files.keys()].every((path) => !this.unstored.has(`${name}/${path}`)) };
  }

  private async keep(file: File): Promise<void> {
    this.files.set(file.name, file);
    if (await this.store(file)) this.unstored.delete(file.name);
    else this.unstored.add(file.name);
  }

  private store(file: File): Promise<boolean> {
    return new Promise<boolean>((resolve) => {
      const transaction = this.database?.transaction(STORE, "readwrite");
      if (transaction === undefined) return resolve(false);
      transaction.objectStore(STORE).add(file, file.name);
      transaction.oncomplete = () => resolve(true);
      transaction.onabort = () => resolve(false);
    }).catch(() => false);
  }
}
