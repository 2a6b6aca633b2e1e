/** Reads a list of numbers as decisions. 0 is the simplest, and is all that is left at the end, so shrinking works. */
export class Choices {
  private next = 0;

  constructor(private readonly tape: readonly number[]) {}

  below(count: number): number {
    return (this.tape[this.next++] ?? 0) % count;
  }

  /** True about once in `odds` times. */
  oneIn(odds: number): boolean {
    return this.below(odds) === odds - 1;
  }

  of<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  /** Runs one of the ways that are open. The first must be. */
  way(...ways: ((() => string) | false | undefined)[]): string {
    return this.of(ways.filter((way) => typeof way === "function"))();
  }

  several<Item>(least: number, most: number, make: (index: number) => Item): Item[] {
    return Array.from({ length: least + this.below(most - least + 1) }, (_, index) => make(index));
  }
}
