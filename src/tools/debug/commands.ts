// The prompt's commands: how each is written, and what `help` says of it.

interface Command {
  readonly usage: string;
  /** Short forms, and the words that other debuggers use. */
  readonly aliases: readonly string[];
  readonly operands: RegExp;
  readonly help: readonly string[];
}

const NONE = /^$/;
const SOME = /./s;
/** A shorter word is more likely a variable, typed without `print`, than `restart`. */
const SHORTEST_START = 4;

function command(usage: string, aliases: string, operands: RegExp, ...help: string[]): Command {
  return { usage, aliases: aliases.split(" ").filter(Boolean), operands, help };
}

const TABLE = {
  break: command(
    "break PLACE",
    "b",
    SOME,
    "stop at a line (12, kit.dim:12), the start of a class or a call (lead), each with an optional `if CONDITION`;",
    "at a time (at 1.5, at 1:30, at 8w, at sample 100); where a condition becomes true (when env < 0 in lead);",
    "or at a clipped sample (on clip)",
  ),
  breakpoints: command("breakpoints", "", NONE, "list them"),
  delete: command("delete [NUMBER…]", "d", /^[\d\s,]*$/, "delete those breakpoints, or all"),
  continue: command("continue", "c run r proceed", NONE, "go on to the next stop"),
  step: command("step", "s", NONE, "go to this instance's next statement, into a call too"),
  next: command("next", "n", NONE, "the same, over calls"),
  finish: command("finish", "out", NONE, "leave the function or, outside one, go to the end of the cycle"),
  cycle: command("cycle [COUNT]", "", /^([1-9]\d*)?$/, "go to the same place in the next cycle, or so many cycles on"),
  restart: command("restart", "", NONE, "go back to the start, with the breakpoints and without the changes"),
  print: command("print EXPRESSION", "p eval", SOME, "evaluate it here"),
  set: command("set NAME = VALUE", "", SOME, "change a variable, a parameter, an argument or a list's entry"),
  variables: command("variables", "v vars locals", NONE, "show all of them, and what the instance is given"),
  mix: command("mix", "", NONE, "show the sound of each route, bus and side-chain on this sample"),
  where: command("where", "bt backtrace", NONE, "show the time and the calls under way"),
  frame: command("frame NUMBER", "f", /^\d+$/, "look at one of those"),
  up: command("up", "", NONE, "look at the caller"),
  down: command("down", "", NONE, "look at the callee"),
  instances: command(
    "instances [WHICH]",
    "i instance",
    /^\S*$/,
    "list what sounds now, or look at one, by number or class",
  ),
  list: command("list", "l", NONE, "show the text around this place"),
  help: command("help", "h ?", /^\S*$/, "show this"),
  quit: command("quit", "q exit", NONE, "leave"),
};

export type CommandName = keyof typeof TABLE;

export const COMMANDS: Readonly<Record<CommandName, Command>> = TABLE;

/** By its name, an alias, or a start that no other name has. */
export function findCommand(word: string): CommandName | undefined {
  const names = Object.keys(COMMANDS) as CommandName[];
  const started = names.filter((name) => name.startsWith(word));
  const exact = names.find((name) => name === word || COMMANDS[name].aliases.includes(word));
  return exact ?? (started.length === 1 && word.length >= SHORTEST_START ? started[0] : undefined);
}
