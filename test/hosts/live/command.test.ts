import { chmodSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { eventually, Folder } from "../../support/command.js";
import { startLive } from "../../support/live.js";

const SONG = { "song.dim": "block main { unfinished" };

describe("dimhcs live", () => {
  it("prints an address that serves the page and all that it loads, until Ctrl-C", async () => {
    const { address, child, result } = await startLive(new Folder(SONG));
    expect(address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\w+\/$/);
    const page = await (await fetch(address)).text();
    const linked = [...page.matchAll(/(?:src|href)="([^"#]+)"/g)].map(([, name]) => name);
    expect(linked).toContain("page.js");
    for (const name of [...linked, "render.js", "language.js"]) expect((await fetch(address + name)).status).toBe(200);
    expect(await (await fetch(`${address}api/song`)).json()).toMatchObject({ text: SONG["song.dim"] });
    child.kill("SIGINT");
    expect((await result).status).toBe("SIGINT");
  });

  it("hands the address to the browser, or says that there is none", async () => {
    const folder = new Folder({ ...SONG, browser: '#!/bin/sh\necho "$1" > opened' });
    chmodSync(folder.path("browser"), 0o755);
    const { address } = await startLive(folder, "", { BROWSER: folder.path("browser") });
    await eventually(() => expect(folder.text("opened").trim()).toBe(address));
    const { stderr } = await startLive(folder, "", { BROWSER: folder.path("absent") });
    await eventually(() => expect(stderr()).toContain("no browser"));
  });

  it("says why it can't start", async () => {
    const folder = new Folder({ ...SONG, "rich.dim": "{\\rtf1 hello}" });
    const { port } = new URL((await startLive(folder)).address);
    const cases = [
      [`song.dim --port ${port}`, 1, "another program"],
      ["song.dim --port 70000", 2, "--port takes"],
      ["missing.dim", 1, "missing.dim"],
      ["rich.dim", 1, "rich text"],
      ["-", 2, "needs a file"],
    ];
    for (const [line, status, words] of cases) {
      expect(await folder.run(`live ${line} --no-open`)).toMatchObject({
        status,
        stderr: expect.stringContaining(words),
      });
    }
  });
});
