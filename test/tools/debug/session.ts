// Drives the debugger's prompt in this process, at 1,000 samples a second.
import { DimhcsError } from "../../../src/diagnostics/diagnostic.js";
import { nodeHost } from "../../../src/hosts/node/host.js";
import { Debugger } from "../../../src/tools/debug/debugger.js";
import { Prompt } from "../../../src/tools/debug/prompt.js";
import { DebuggedSong } from "../../../src/tools/debug/song.js";

/** A frame of `matrix 1/100` lasts 10 samples. */
export const main = (body: string, rest = "") => `block main { tempo 240; ${body} }\n${rest}`;

export function open(text: string, { files = {}, ...options } = {}, print = (_line: string) => {}) {
  const settings = { path: "song.dim", sampleRate: 1000, readFile: (name) => files[name], ...options };
  return DebuggedSong.open(nodeHost, text, settings, print);
}

export async function debug(text: string, options = {}) {
  const printed: string[] = [];
  const core = await Debugger.start(await open(text, options, (line) => printed.push(line)));
  const prompt = new Prompt(core);

  /** Gives the lines of the last. */
  async function run(...commands: string[]) {
    let lines: readonly string[] = [];
    for (const command of commands) ({ lines } = await prompt.run(command));
    return lines;
  }

  /** `sample class: statement`, where the commands lead. */
  async function at(...commands: string[]) {
    await run(...commands);
    const [frame] = core.stackOf();
    if (frame === undefined) return core.stop.reason;
    const { source, start, end } = frame.span;
    const statement = source.text.slice(start, end).split("\n")[0].replace(/;$/, "");
    return `${core.stop.sample} ${frame.callee?.name ?? frame.target.name}: ${statement}`;
  }

  async function trail(command: string, count: number) {
    const places: string[] = [];
    while (places.length < count) places.push(await at(command));
    return places;
  }

  const value = async (expression: string) => (await run(`print ${expression}`))[0].slice(expression.length + 3);
  const number = async (expression: string) => Number(await value(expression));

  const refusal = (command: string) =>
    prompt.run(command).then(
      () => undefined,
      (error) => (error instanceof DimhcsError ? error.diagnostics[0] : Promise.reject(error)),
    );

  return { core, printed, run, at, trail, value, number, refusal };
}
