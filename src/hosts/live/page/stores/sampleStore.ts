// The samples that were dropped on the playground. They are kept in the browser's database, where it allows that.

const STORE: string = "samples";

function outcomeOf<Result>(request: IDBRequest<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

export class SampleStore {
  readonly files: Map<string, File> = new Map();
  private database: IDBDatabase | undefined;

  async load(): Promise<void> {
    try {
      const opening = indexedDB.open("dimhcs");
      opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
      this.database = await outcomeOf(opening);
      const stored: File[] = await outcomeOf(this.database.transaction(STORE).objectStore(STORE).getAll());
      for (const file of stored) this.files.set(file.name, file);
    } catch {
      // Samples then last until the page is closed.
    }
  }

  /** Resolves to whether the sample will outlast a reload. */
  async add(file: File): Promise<boolean> {
    this.files.set(file.name, file);
    const transaction = this.database?.transaction(STORE, "readwrite");
    if (transaction === undefined) return false;
    transaction.objectStore(STORE).put(file, file.name);
    return new Promise((resolve) => {
      transaction.oncomplete = () => resolve(true);
      transaction.onabort = () => resolve(false);
    });
  }
}
