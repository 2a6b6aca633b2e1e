import { serve } from "../../lsp/server.js";

/** Never resolves: the protocol decides when the process ends, and with what status. */
export function run(): Promise<number> {
  serve(process.stdin, process.stdout);
  return new Promise(() => undefined);
}
