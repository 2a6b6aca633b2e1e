import { spawn } from "node:child_process";

function opener(): string[] {
  if (process.env.BROWSER) return [process.env.BROWSER];
  if (process.platform === "darwin") return ["open"];
  return process.platform === "win32" ? ["rundll32", "url.dll,FileProtocolHandler"] : ["xdg-open"];
}

/** Calls `failed` if there turns out to be no browser. */
export function openBrowser(address: string, failed: () => void): void {
  const [command, ...args] = opener();
  // Detached, so that Ctrl-C ends the server and not the browser.
  const child = spawn(command, [...args, address], { stdio: "ignore", detached: true });
  child.on("error", failed);
  child.on("exit", (status) => status === 0 || failed());
  child.unref();
}
