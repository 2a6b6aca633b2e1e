// The playground's drafts, by name. One that the browser refuses to store is held until the page is closed.
import { lasting } from "./webStorage.js";

const PREFIX: string = "draft:";

export class DraftStore {
  private readonly unstored: Map<string, string> = new Map();

  get names(): string[] {
    return [...new Set([...lasting.keysAfter(PREFIX), ...this.unstored.keys()])];
  }

  get hasUnstored(): boolean {
    return this.unstored.size > 0;
  }

  isStored(name: string): boolean {
    return !this.unstored.has(name);
  }

  read(name: string): string | undefined {
    return this.unstored.get(name) ?? this.stored(name);
  }

  /** What the browser has, which another tab may have written. */
  stored(name: string): string | undefined {
    return lasting.read(PREFIX + name);
  }

  write(name: string, draft: string): void {
    if (lasting.write(PREFIX + name, draft)) this.unstored.delete(name);
    else this.unstored.set(name, draft);
  }

  /** Drops what this tab holds, and leaves what the browser has. */
  release(name: string): void {
    this.unstored.delete(name);
  }

  delete(name: string): void {
    this.release(name);
    lasting.write(PREFIX + name, undefined);
  }
}
