import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { DimhcsError, diagnoseFile } from "../../../diagnostics/diagnostic.js";
import { decodeSource } from "../../../syntax/decode.js";
import { cannotListen } from "../../live/messages.js";
import { openBrowser } from "../../live/server/openBrowser.js";
import { type LiveServer, serve } from "../../live/server/server.js";
import { isStream } from "../../node/outputFile.js";
import { readInput } from "../../node/readInput.js";
import { STDOUT, writeAll } from "../../node/stdio.js";
import { errorCode, reasonFor } from "../../node/systemError.js";
import { EXIT, type Flags, textFlag, UsageError } from "../command.js";
import { reporterFor } from "../outcome.js";

/** The same port each time lets the browser remember the theme and the layout. */
const USUAL_PORT: number = 7440;

function portOf(flags: Flags): number | undefined {
  const text = textFlag(flags, "port");
  if (text === undefined) return undefined;
  if (!/^\d+$/.test(text) || Number(text) > 65_535) throw new UsageError(`--port takes 0 to 65535, not "${text}"`);
  return Number(text);
}

async function start(song: string, port: number | undefined): Promise<LiveServer> {
  try {
    return await serve(song, fileURLToPath(new URL("../live", import.meta.url)), port ?? USUAL_PORT);
  } catch (error) {
    if (port === undefined) return start(song, 0);
    if (!(error instanceof Error && "syscall" in error && error.syscall === "listen")) throw error;
    const reason = errorCode(error) === "EADDRINUSE" ? "another program has it" : reasonFor(error);
    throw new DimhcsError([diagnoseFile(cannotListen(port, reason), song)]);
  }
}

export async function run([song]: readonly string[], flags: Flags): Promise<number> {
  const port = portOf(flags);
  if (isStream(song)) throw new UsageError("live needs a file to save to, not a pipe");
  const { path, content } = await readInput(song);
  const { diagnostics } = decodeSource(content, path);
  if (diagnostics.length > 0) throw new DimhcsError(diagnostics);

  const { server, address } = await start(path, port);
  const reporter = reporterFor(flags);
  reporter.note(`serving ${path} to this machine; Ctrl-C stops`);
  writeAll(STDOUT, Buffer.from(`${address}\n`));
  if (flags.open !== false)
    openBrowser(address, () => reporter.note("no browser could be started: open that address in one"));
  await once(server, "close");
  return EXIT.done;
}
