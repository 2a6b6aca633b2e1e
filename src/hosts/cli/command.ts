// What a command is. table.ts lists them.

/** Options as typed, by their names in camel case. A repeatable one is a list; `--no-x` makes `x` false. */
export type Flags = Readonly<Record<string, string | boolean | readonly string[] | undefined>>;

export const EXIT = { done: 0, fault: 1, usage: 2 } as const;

export interface CommandModule {
  /** Resolves to the exit status. May throw a `DimhcsError` (status 1) or a `UsageError` (2), which are shown. */
  run(operands: readonly string[], flags: Flags): Promise<number>;
}

export interface OptionSpec {
  /** In commander's notation: `-o, --output <file>`. */
  readonly flags: string;
  readonly help: string;
  readonly repeatable?: boolean;
}

export interface CommandSpec {
  readonly name: string;
  /** In commander's notation: `<song>`, `[name]`, `<files...>`. */
  readonly operands?: string;
  readonly summary: string;
  readonly options?: readonly OptionSpec[];
  /** What follows `dimhcs`, and what it does. */
  readonly examples: readonly (readonly [string, string])[];
  load(): Promise<CommandModule>;
}

/** The command line is wrong, whatever the song. */
export class UsageError extends Error {}

export function textFlag(flags: Flags, name: string): string | undefined {
  const value = flags[name];
  return typeof value === "string" ? value : undefined;
}

export function listFlag(flags: Flags, name: string): readonly string[] {
  const value = flags[name];
  return typeof value === "object" ? value : [];
}
