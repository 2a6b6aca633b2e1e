import * as fs from "node:fs";
import { expect, it, vi } from "vitest";
import { writeWholeFile } from "../../../src/hosts/node/outputs.js";
import { Folder } from "../../support/command.js";

vi.mock("node:fs", async (original) => {
  const real = await original();
  return { ...real, renameSync: vi.fn(real.renameSync) };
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
