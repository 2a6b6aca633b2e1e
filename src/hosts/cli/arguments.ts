// Reads the command line, and writes the help.
import { Command, CommanderError } from "commander";
import { nearestName } from "../../diagnostics/nearest.js";
import { isTerminal, STDOUT, writeError, writeOut } from "../node/stdio.js";
import { type CommandSpec, EXIT, type Flags, UsageError } from "./command.js";
import { COMMANDS } from "./table.js";

/** Filled in by the build. */
declare const DIMHCS_VERSION: string;

export interface Invocation {
  readonly command: CommandSpec;
  readonly operands: readonly string[];
  readonly flags: Flags;
}

const FIRST_STEPS: CommandSpec["examples"] = [
  ["init song.dim", "start a song"],
  ["play song.dim --watch", "hear it on each save"],
  ["song.dim -o song.mp3", "render it"],
  ["play --help", "a command's options and examples"],
];

function exampleText(examples: CommandSpec["examples"]): string {
  const width = Math.max(...examples.map(([typed]) => typed.length));
  return `\nExamples:\n${examples.map(([typed, does]) => `  dimhcs ${typed.padEnd(width)}  ${does}`).join("\n")}`;
}

function createParser(name: string, summary: string, examples: CommandSpec["examples"]): Command {
  const helpWidth = (): number => (isTerminal(STDOUT) && process.stdout.columns) || 100;
  return new Command(name)
    .description(summary[0].toUpperCase() + summary.slice(1))
    .helpOption("-h, --help", "show this help")
    .addHelpText("after", () => exampleText(examples))
    .configureOutput({ writeOut, writeErr: writeError, outputError: () => undefined, getOutHelpWidth: helpWidth })
    .exitOverride();
}

function parserOf({ name, operands, summary, options = [], examples }: CommandSpec): Command {
  const parser = createParser(`dimhcs ${name}`, summary, examples);
  if (operands !== undefined) parser.arguments(operands);
  for (const { flags, help, repeatable } of options) {
    if (repeatable) parser.option(flags, help, (value: string, earlier: string[] = []) => [...earlier, value]);
    else parser.option(flags, help);
  }
  return parser;
}

function showOverview(isError: boolean): void {
  const parser = createParser("dimhcs", "a language for composing electronic music", FIRST_STEPS)
    .usage("[command] <song> [options]")
    .helpCommand(false)
    .option("-V, --version", "show the version");
  for (const { name, operands = "", summary } of COMMANDS) parser.command(`${name} ${operands}`).description(summary);
  for (const { flags, help } of COMMANDS[0].options ?? []) {
    parser.addOption(parser.createOption(flags, help).helpGroup("Options of render:"));
  }
  parser.outputHelp({ error: isError });
}

/** In `--normalize song.dim` the song is no level, and in `--normalize -3dB` the level is no option. */
function settleLevels(args: readonly string[]): string[] {
  const isLevel = (text: string = ""): boolean => /^[-+−]?[\d.,]+ ?(db(fs)?)?$/i.test(text);
  return args.flatMap((arg, index) => {
    if (arg === "--normalize") return isLevel(args[index + 1]) ? `${arg}=${args[index + 1]}` : `${arg}=`;
    return args[index - 1] === "--normalize" && isLevel(arg) ? [] : arg;
  });
}

function commandCalled(name: string | undefined): CommandSpec | undefined {
  return COMMANDS.find((command) => command.name === name);
}

function unknownCommand(word: string): UsageError {
  const names = COMMANDS.map(({ name }) => name);
  const near = nearestName(word, names);
  return new UsageError(`there is no command \`${word}\`${near === undefined ? "" : `; did you mean \`${near}\`?`}`);
}

function parseCommand(command: CommandSpec, args: readonly string[], isImplied: boolean): Invocation | number {
  const parser = parserOf(command);
  try {
    parser.parse(settleLevels(args), { from: "user" });
    return { command, operands: parser.args, flags: parser.opts() };
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return EXIT.done;
    if (error.code === "commander.excessArguments") {
      if (isImplied && commandCalled(parser.args[0]))
        throw new UsageError(`\`${parser.args[0]}\` goes before its options`);
      if (isImplied && /^[a-z]+$/i.test(args[0])) throw unknownCommand(args[0]);
      const hint = command.name === "render" ? "; an output's name goes after -o" : "";
      throw new UsageError(`\`${parser.args.at(-1)}\` is one argument too many${hint}`);
    }
    throw new UsageError(error.message.replace(/^error: /, "").replace(/\n\(Did (.*)\)/, "; did $1"));
  }
}

/** The command that the arguments name, whose help is the one to point to. */
export function namedCommand(args: readonly string[]): CommandSpec {
  return commandCalled(args[0]) ?? COMMANDS[0];
}

/** An exit status, where the arguments ask for no more than the help or the version. */
export function parseArguments(args: readonly string[]): Invocation | number {
  const [first, second] = args;
  if (first === "--version" || first === "-V" || first === "-v") {
    writeOut(`${DIMHCS_VERSION}\n`);
    return EXIT.done;
  }
  if (first === "help" && second !== undefined) {
    if (commandCalled(second) === undefined) throw unknownCommand(second);
    return parseArguments([second, "--help"]);
  }
  if (first === undefined || first === "help" || first === "--help" || first === "-h") {
    showOverview(first === undefined);
    return first === undefined ? EXIT.usage : EXIT.done;
  }
  const isImplied = commandCalled(first) === undefined;
  return parseCommand(namedCommand(args), isImplied ? args : args.slice(1), isImplied);
}
