import { createInterface } from "node:readline";
import { DimhcsError } from "../../../diagnostics/diagnostic.js";
import { printable } from "../../../diagnostics/print.js";
import { COMMANDS, findCommand } from "../../../tools/debug/commands.js";
import { Debugger } from "../../../tools/debug/debugger.js";
import { Prompt, type Reply } from "../../../tools/debug/prompt.js";
import { DebuggedSong } from "../../../tools/debug/song.js";
import { nodeHost } from "../../node/host.js";
import { readInput } from "../../node/readInput.js";
import { Reporter } from "../../node/reporter.js";
import { isTerminal, STDOUT, writeOut } from "../../node/stdio.js";
import { EXIT, type Flags, listFlag, UsageError } from "../command.js";
import { songOptions } from "../songOptions.js";

/** At a terminal, an empty line does one of these again. */
const REPEATABLE: readonly (string | undefined)[] = ["continue", "step", "next", "finish", "cycle"];

function say(...lines: readonly string[]): void {
  writeOut(lines.map((line) => `${printable(line)}\n`).join(""));
}

function complain(error: unknown): void {
  if (!(error instanceof DimhcsError)) throw error;
  new Reporter().problems(error.diagnostics);
}

function show({ lines, stop }: Reply): void {
  new Reporter().problems(stop?.diagnostics ?? []);
  say(...lines);
}

function complete(line: string): [string[], string] {
  return [Object.keys(COMMANDS).filter((name) => name.startsWith(line)), line];
}

async function converse(core: Debugger, prompt: Prompt): Promise<void> {
  const terminal = process.stdin.isTTY === true && isTerminal(STDOUT);
  const output = terminal ? process.stdout : undefined;
  const lines = createInterface({ input: process.stdin, output, terminal, prompt: "(dimhcs) ", completer: complete });
  // A terminal's Ctrl-C comes as a key, and never ends the conversation.
  lines.on("SIGINT", () => (core.isRunning ? core.interrupt() : lines.write(null, { ctrl: true, name: "u" })));
  const interrupt = (): void => core.interrupt();
  let isOpen = true;
  lines.on("close", () => {
    isOpen = false;
  });
  let last = "";
  if (terminal) lines.prompt();
  for await (const typed of lines) {
    const line = terminal && typed.trim() === "" ? last : typed;
    last = REPEATABLE.includes(findCommand(line.trim().split(/\s/)[0])) ? line : "";
    process.once("SIGINT", interrupt);
    const reply = await prompt.run(line).catch(complain);
    process.off("SIGINT", interrupt);
    if (reply?.quits) break;
    if (reply) show(reply);
    if (terminal && isOpen) lines.prompt();
  }
  if (terminal && !isOpen) say("");
  lines.close();
  process.stdin.destroy();
}

export async function run([written]: readonly string[], flags: Flags): Promise<number> {
  const options = songOptions(flags, written);
  const places = listFlag(flags, "break");
  if (written === "-") throw new UsageError("debug reads its commands from standard input, so the song must be a file");
  if (flags.dap) {
    const { serve } = await import("../../dap/adapter.js");
    return serve(process.stdin, process.stdout, { ...options, program: written, breakpoints: places });
  }
  if (written === undefined) throw new UsageError("debug needs a song, or --dap");
  const { content, path } = await readInput(written);
  const song = await DebuggedSong.open(nodeHost, content, { ...options, path }, say);
  const core = await Debugger.start(song);
  new Reporter().problems([...song.warnings, ...core.scoreErrors]);
  if (core.scoreErrors.length > 0) say("The score can't be made, so only blocks run, up to that error.");
  const prompt = new Prompt(core);
  show(prompt.report());
  for (const place of places) show(await prompt.run(`break ${place}`));
  if (isTerminal(STDOUT)) say("Type `help` for the commands.");
  await converse(core, prompt);
  return core.stop.reason === "error" ? EXIT.fault : EXIT.done;
}
