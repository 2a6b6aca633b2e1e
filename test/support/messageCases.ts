// A case provokes one diagnostic, in the way that a user would meet it. test/diagnostics/snapshots.test.ts runs them all.
import { diagnoseFile, type Message } from "../../src/diagnostics/diagnostic.js";
import { formatDiagnostic } from "../../src/diagnostics/print.js";
import { checkComposition, type Diagnostic, DimhcsError, renderComposition } from "../../src/index.js";
import { Folder } from "./command.js";

type Content = string | Uint8Array;

export interface MessageCase {
  /** What the snapshot shows as its input. */
  readonly shown: string;
  /** The printed messages that have this code. */
  printed(code: string): Promise<string[]>;
}

/** By code. Further cases of one code are named `code: what is special`. A string is a song. */
export type MessageCases = Record<string, string | MessageCase>;

const LONGEST_SHOWN = 600;

function shownFile([name, content]: [string, Content]) {
  if (typeof content !== "string") return `${name}: ${content.length} bytes`;
  const text = content.length > LONGEST_SHOWN ? `${content.slice(0, 80)}… (${content.length} characters)` : content;
  return `${name}:\n${text.replace(/^(?=.)/gm, "    ")}`;
}

const shownFiles = (files: Record<string, Content>) => Object.entries(files).map(shownFile);

const printedOf = (diagnostics: readonly Diagnostic[], code: string) =>
  diagnostics.filter((own) => own.code === code).map((own) => formatDiagnostic(own));

/** `work` gives diagnostics, or a result that has them, or throws them. */
export function call(shown: string, work: () => unknown): MessageCase {
  return {
    shown,
    async printed(code) {
      try {
        const result = await work();
        return printedOf(Array.isArray(result) ? result : result.diagnostics, code);
      } catch (error) {
        if (error instanceof DimhcsError) return printedOf(error.diagnostics, code);
        throw error;
      }
    },
  };
}

/** For a message that takes gigabytes, seconds or a broken machine to provoke. It shows the words alone. */
export function worded(situation: string, message: Message): MessageCase {
  return call(`(${situation})`, () => [diagnoseFile(message, "song.dim")]);
}

/** The song is checked, and rendered only if that doesn't give the code. The other options are the library's. */
export function song(source: Content, { path = "song.dim", files = {}, ...given } = {}): MessageCase {
  const options = { path, readFile: (name: string) => files[name], threads: 1, ...given };
  const shownOptions = Object.keys(given).length > 0 ? [`options: ${JSON.stringify(given)}`] : [];
  return {
    shown: [...shownFiles({ [path]: source, ...files }), ...shownOptions].join("\n"),
    async printed(code) {
      const checked = await call("", () => checkComposition(source, options)).printed(code);
      return checked.length > 0 ? checked : call("", () => renderComposition(source, options)).printed(code);
    },
  };
}

/** Runs the built command, which is slower. Give `--json` where it is taken: standard error doesn't name the codes. */
export function command(line: string, files: Record<string, Content> = {}, env = {}): MessageCase {
  const settings = Object.entries(env).map(([name, value]) => `${name}=${value} `);
  return {
    shown: [...shownFiles(files), `$ ${settings.join("")}dimhcs ${line}`].join("\n"),
    async printed(code) {
      const folder = new Folder(files);
      const { stdout, stderr } = await (code === "internal"
        ? folder.start(line, { env }).result
        : folder.run(line, { env }));
      const said = line.includes("--json")
        ? printedOf(JSON.parse(stdout).diagnostics, code)
        : [stderr.trimEnd()].filter((text) => /(error|warning): /.test(text));
      return said.map((text) => text.replaceAll(folder.root, "."));
    },
  };
}

/** A song whose `main` has these statements and matrices, after any other definitions. */
export const main = (body: string, before = "") => `${before}${before && "\n"}block main { tempo 120; ${body} }`;

/** A song that plays one short note of an instrument with this body. */
export const playing = (body: string, before = "") =>
  main("matrix 1/64 { select lead }", `${before}${before && "\n"}instrument lead { ${body} }`);
