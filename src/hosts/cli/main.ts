// Runs one command, and turns whatever goes wrong into a message and an exit status.

import { OptionError } from "../../api/checkOptions.js";
import { DimhcsError, diagnoseFile } from "../../diagnostics/diagnostic.js";
import { printable } from "../../diagnostics/print.js";
import { Reporter } from "../node/reporter.js";
import { ReaderLeft, writeError } from "../node/stdio.js";
import { errorCode, reasonFor } from "../node/systemError.js";
import { namedCommand, parseArguments } from "./arguments.js";
import { EXIT, UsageError } from "./command.js";
import { printJson } from "./outcome.js";

const flagOf = (option: string): string => `--${option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;

function complain(code: string, message: string, hint: string, args: readonly string[]): void {
  writeError(`dimhcs: error: ${printable(message)}\n  hint: ${hint}\n`);
  if (!args.includes("--json") || args[0] === "score") return;
  printJson({ ok: false, diagnostics: [diagnoseFile({ severity: "error", code, message, hint }, "")] });
}

function statusAfter(error: unknown, args: readonly string[]): number {
  if (error instanceof ReaderLeft) return EXIT.done;
  if (error instanceof DimhcsError) {
    new Reporter().problems(error.diagnostics);
    return EXIT.fault;
  }
  if (error instanceof UsageError || error instanceof OptionError) {
    const message = error instanceof OptionError ? error.wording(flagOf) : error.message;
    complain("usage", message, `see \`dimhcs ${namedCommand(args).name} --help\``, args);
    return EXIT.usage;
  }
  if (process.env.DIMHCS_DEBUG && error instanceof Error) writeError(`${error.stack}\n`);
  if (errorCode(error) !== undefined && error instanceof Error && "syscall" in error) {
    writeError(`dimhcs: error: ${error.syscall} failed: ${printable(reasonFor(error))}\n`);
  } else {
    complain("internal", reasonFor(error), "this is a fault in dimhcs itself; please report it, with the song", args);
  }
  return EXIT.fault;
}

/** `args` is what follows `dimhcs`. Resolves to the exit status. */
export async function main(args: readonly string[]): Promise<number> {
  process.on("uncaughtException", (error) => process.exit(statusAfter(error, args)));
  try {
    const invocation = parseArguments(args);
    if (typeof invocation === "number") return invocation;
    const { run } = await invocation.command.load();
    return await run(invocation.operands, invocation.flags);
  } catch (error) {
    return statusAfter(error, args);
  }
}
