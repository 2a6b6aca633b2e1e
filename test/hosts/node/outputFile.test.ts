import * as fs from "node:fs";
import { expect, it, vi } from "vitest";
import { writeFiles, writeWholeFile } from "../../../src/hosts/node/outputs.js";
import { Folder } from "../../support/command.js";

vi.mock("node:fs", async (original) => {
  const real = await original();
  return { ...real, renameSync: vi.fn(real.renameSync), write: vi.fn(real.write) };
});

const failWith = (code) => () => {
  throw Object.assign(new Error(code), { code });
};

it("waits for a file that another program has locked for a moment", async () => {
  const folder = new Folder({ "a.txt": "old" });
  fs.renameSync.mockImplementationOnce(failWith("EPERM")).mockImplementationOnce(failWith("EACCES"));
  await writeWholeFile(folder.path("a.txt"), "new");
  expect([folder.names(), folder.text("a.txt")]).toEqual([["a.txt"], "new"]);
});

it("gives up on one that stays locked, and leaves it as it was", async () => {
  const folder = new Folder({ "a.txt": "old" });
  await fs.renameSync.withImplementation(failWith("EPERM"), () =>
    expect(writeWholeFile(folder.path("a.txt"), "new")).rejects.toThrow(/permission is denied/),
  );
  expect([folder.names(), folder.text("a.txt")]).toEqual([["a.txt"], "old"]);
});

const failInBackground = (...args) => setImmediate(args.at(-1), new Error("EIO"));
const writeHalf = (descriptor, bytes, at, length, position, done) =>
  setImmediate(done, null, fs.writeSync(descriptor, bytes, at, length / 2, position));

it.each([
  ["waits for each write", true, undefined],
  ["never waits", false, undefined],
  ["waits for a write that fails", true, failInBackground],
  ["waits for a write that stops short", true, writeHalf],
])("writes a large file whole for a caller that %s", async (_, waits, firstWrite) => {
  const folder = new Folder({ "a.bin": "old" });
  const bytes = Buffer.alloc(5.5 * 2 ** 20, "twenty-three characters").fill(0, 3 * 2 ** 20, 4 * 2 ** 20);
  fs.write.mockClear();
  if (firstWrite) fs.write.mockImplementationOnce(firstWrite);
  await writeFiles([], async (outputs) => {
    const file = outputs.open(folder.path("a.bin"));
    for (let at = 0; at < bytes.length; at += 99_999) {
      const wait = file.write(bytes.subarray(at, at + 99_999));
      if (waits) await wait;
    }
    file.close(Buffer.from("head"));
  });
  expect(fs.write).toHaveBeenCalledTimes(waits ? 3 : 1);
  bytes.write("head");
  expect(fs.readFileSync(folder.path("a.bin")).equals(bytes)).toBe(true);
});
