// Drives the built command as a process, in a folder of its own that is removed after the test.
import { spawn } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, vi } from "vitest";
import { read } from "./audioFiles.js";

export const COMMAND = fileURLToPath(new URL("../../dist/cli/dimhcs.cjs", import.meta.url));

/** Waits until `check` passes. */
export const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 10 });

export class Folder {
  readonly root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "dimhcs-test-")));

  constructor(files: Record<string, string | Uint8Array> = {}) {
    onTestFinished(() => fs.rmSync(this.root, { recursive: true, force: true }));
    this.write(files);
  }

  path = (name: string) => join(this.root, name);
  bytes = (name: string) => fs.readFileSync(this.path(name));
  text = (name: string) => this.bytes(name).toString();
  names = (folder = ".") => fs.readdirSync(this.path(folder)).sort();
  /** A sound file's channels, as plain arrays. */
  samples = async (name: string) => (await read(this.bytes(name))).channels.map((channel) => [...channel]);

  write(files: Record<string, string | Uint8Array>) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(this.path(name), content);
    }
  }

  /** `line` is split at spaces. `through` is a program and its arguments that the command is handed to. */
  start(line: string | string[], { input = "" as string | Uint8Array, env = {}, through = [] as string[] } = {}) {
    const args = typeof line === "string" ? line.split(" ").filter(Boolean) : line;
    const [program, ...rest] = [...through, process.execPath, COMMAND, ...args];
    const child = spawn(program, rest, { cwd: this.root, env: { ...process.env, FORCE_COLOR: "", ...env } });
    onTestFinished(() => void child.kill("SIGKILL"));
    const [out, errors]: Buffer[][] = [[], []];
    child.stdout.on("data", (data) => out.push(data));
    child.stderr.on("data", (data) => errors.push(data));
    child.stdin.on("error", () => {}).end(input);
    const stdout = () => Buffer.concat(out).toString();
    const stderr = () => Buffer.concat(errors).toString();
    const ended = new Promise<number | string>((done) => child.on("close", (status, signal) => done(signal ?? status)));
    const result = ended.then((status) => ({ status, stdout: stdout(), stderr: stderr(), bytes: Buffer.concat(out) }));
    return { child, stdout, stderr, result };
  }

  /** Whatever the command is given, it shows no stack trace and meets no fault of its own. */
  async run(...call: Parameters<Folder["start"]>) {
    const result = await this.start(...call).result;
    expect(result.stderr).not.toMatch(/^\s+at .*:\d+:\d+\)?$|fault in dimhcs itself/m);
    return result;
  }

  async succeed(...call: Parameters<Folder["start"]>) {
    const result = await this.run(...call);
    expect(result.status, result.stderr).toBe(0);
    return result;
  }
}
