// The includes and samples that have been read. The last good version of a song must still load when one of them has
// since been broken, so they are held for each version of the files that is in use.

export class FileCache {
  private readonly versions: Map<number, Map<string, Promise<Blob>>> = new Map();

  constructor(private readonly readFresh: (path: string) => Promise<Blob>) {}

  read(path: string, version: number): Promise<Blob> {
    const files = this.versions.get(version) ?? new Map<string, Promise<Blob>>();
    const content = files.get(path) ?? this.readFresh(path);
    this.versions.set(version, files.set(path, content));
    content.catch(() => files.delete(path));
    return content;
  }

  keepOnly(versions: readonly number[]): void {
    for (const version of this.versions.keys()) if (!versions.includes(version)) this.versions.delete(version);
  }
}
