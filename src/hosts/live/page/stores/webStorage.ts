// Small things that outlast a reload. A browser may refuse storage, and the page then works without.

const PREFIX: string = "dimhcs:";

export class WebStorage {
  constructor(private readonly area: "localStorage" | "sessionStorage") {}

  read(key: string): string | undefined {
    try {
      return window[this.area].getItem(PREFIX + key) ?? undefined;
    } catch {
      return undefined;
    }
  }

  /** Nothing if the entry is absent or damaged. */
  readJson<Value>(key: string): Value | undefined {
    try {
      return JSON.parse(this.read(key) ?? "") ?? undefined;
    } catch {
      return undefined;
    }
  }

  /** Removes the entry if there is no value. Returns whether the browser allowed it. */
  write(key: string, value: string | undefined): boolean {
    try {
      if (value === undefined) window[this.area].removeItem(PREFIX + key);
      else window[this.area].setItem(PREFIX + key, value);
      return true;
    } catch {
      return false;
    }
  }

  /** What follows `start` in the keys that begin with it. */
  keysAfter(start: string): string[] {
    try {
      const keys = Object.keys(window[this.area]).filter((key) => key.startsWith(PREFIX + start));
      return keys.map((key) => key.slice(PREFIX.length + start.length)).sort();
    } catch {
      return [];
    }
  }
}

export const lasting: WebStorage = new WebStorage("localStorage");
export const thisTab: WebStorage = new WebStorage("sessionStorage");
