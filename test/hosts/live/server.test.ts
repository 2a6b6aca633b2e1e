import { chmodSync, rmSync, statSync, symlinkSync } from "node:fs";
import { request } from "node:http";
import { describe, expect, it, onTestFinished } from "vitest";
import { serve } from "../../../src/hosts/live/server/server.js";
import { integers, wavFile } from "../../support/audioFiles.js";
import { Folder } from "../../support/command.js";

const SONG = "block main { }\n";
const SECRET = "not for the page";
const sample = (...values) => wavFile(integers(values, 2));

async function start(prepare = (_: Folder) => {}) {
  const disk = new Folder({
    "music/song.dim": SONG,
    "music/Drums/Kick.wav": sample(1, 2),
    "music-private/secret.txt": SECRET,
    "secret.txt": SECRET,
    "page/index.html": "<p>page</p>",
  });
  prepare(disk);
  const { server, address } = await serve(disk.path("music/song.dim"), disk.path("page"), 0);
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  const { port, pathname } = new URL(address);
  /** Unlike `fetch`, this sends the path and the headers as they are given. */
  const ask = (path, { method = "GET", headers = {}, body = undefined, prefix = pathname } = {}) =>
    new Promise<{ status: number; text: string; headers: object }>((resolve, reject) => {
      const sent = request({ host: "127.0.0.1", port, path: prefix + path, method, headers }, async (response) => {
        const text = Buffer.concat(await response.toArray()).toString("latin1");
        resolve({ status: response.statusCode, text, headers: response.headers });
      });
      sent.on("error", reject).end(body);
    });
  const json = async (...call: Parameters<typeof ask>) => JSON.parse((await ask(...call)).text);
  const { version } = await json("api/song");
  const save = (body, { headers = {}, ...rest } = {}) =>
    ask("api/song", { method: "PUT", body, headers: { "If-Match": version, ...headers }, ...rest });
  const read = (path) => ask(`api/file?path=${encodeURIComponent(path)}`);
  const drop = (name, body) => ask(`api/sample?name=${encodeURIComponent(name)}`, { method: "POST", body });
  return { disk, server, port, pathname, ask, json, save, read, drop };
}

describe("the guards", () => {
  it("listen on loopback only, behind a token that is new each time", async () => {
    const [first, second] = [await start(), await start()];
    expect(first.server.address()).toMatchObject({ address: "127.0.0.1" });
    expect(first.pathname).toMatch(/^\/[0-9a-f]{32}\/$/);
    expect((await first.ask("api/song", { prefix: second.pathname })).status).toBe(403);
  });

  it("refuse to read or write without the whole token", async () => {
    const { ask, save, disk, pathname } = await start();
    for (const prefix of ["/", "//", `${pathname.slice(0, -2)}/`, `${pathname.slice(0, -1)}0/`, `/x${pathname}`]) {
      for (const path of ["", "site.json", "api/song", "api/versions", "api/file?path=song.dim"]) {
        expect((await ask(path, { prefix })).status, prefix + path).toBe(403);
      }
      expect((await save("changed", { prefix })).status).toBe(403);
      expect((await ask("api/sample?name=a.wav", { prefix, method: "POST", body: sample(1) })).status).toBe(403);
    }
    expect([disk.text("music/song.dim"), disk.names("music")]).toEqual([SONG, ["Drums", "song.dim"]]);
  });

  it("refuse another Host or Origin, even with the token", async () => {
    const { ask, save, disk, port } = await start();
    const strangers = [
      ...[`other.invalid:${port}`, `localhost.other.invalid:${port}`, "127.0.0.1:1"].map((Host) => ({ Host })),
      ...["http://other.invalid", "null", "http://127.0.0.1:1", `https://127.0.0.1:${port}`].map((Origin) => ({
        Origin,
      })),
    ];
    for (const headers of strangers) {
      expect((await ask("api/song", { headers })).status, JSON.stringify(headers)).toBe(403);
      expect((await save("changed", { headers })).status).toBe(403);
    }
    expect(disk.text("music/song.dim")).toBe(SONG);
    const own = { Host: `localhost:${port}`, Origin: `http://localhost:${port}` };
    expect((await ask("api/song", { headers: own })).status).toBe(200);
  });

  it("serve the song's folder, by paths as people type them", async () => {
    const { read, disk } = await start((disk) => symlinkSync("Drums", disk.path("music/kit")));
    const paths = ["Drums/Kick.wav", "drums\\kick.WAV", "kit/Kick.wav", "Drums/../Drums/Kick.wav"];
    for (const path of [...paths, disk.path("music/Drums/Kick.wav")]) {
      expect((await read(path)).text, path).toBe(sample(1, 2).toString("latin1"));
    }
    expect((await read("missing.wav")).status).toBe(404);
    expect((await read("nul\0.wav")).status).toBe(404);
    expect(await read("Drums")).toMatchObject({ status: 403, text: "it is a folder" });
  });

  it("serve nothing outside it, and don't tell what exists there", async () => {
    const { read, ask, disk } = await start((disk) => {
      symlinkSync("../secret.txt", disk.path("music/link.wav"));
      symlinkSync("..", disk.path("music/up"));
      symlinkSync("../music-private", disk.path("music/private"));
    });
    const paths = ["../secret.txt", "..\\secret.txt", "Drums/../../secret.txt", "../music-private/secret.txt"];
    const linked = ["link.wav", "LINK.wav", "up/secret.txt", "UP/Secret.txt", "private/../secret.txt"];
    for (const path of [...paths, ...linked, disk.path("secret.txt"), "../missing.txt", "up/missing.txt"]) {
      expect(await read(path), path).toMatchObject({ status: 403, text: expect.stringContaining("outside") });
    }
    for (const path of ["../secret.txt", "../page/index.html", "..%2fsecret.txt", "../music/song.dim"]) {
      expect((await ask(path)).status, path).toBe(404);
    }
  });

  it("don't follow a song that has become a link to elsewhere", async () => {
    const { ask, save, disk } = await start();
    for (const target of ["../secret.txt", "../new.txt"]) {
      rmSync(disk.path("music/song.dim"));
      symlinkSync(target, disk.path("music/song.dim"));
      expect([(await ask("api/song")).status, (await save("changed")).status]).toEqual([403, 403]);
    }
    expect([disk.text("secret.txt"), disk.names().includes("new.txt")]).toEqual([SECRET, false]);
  });

  it("write nothing but the song and new samples", async () => {
    const { ask, drop, disk } = await start();
    for (const method of ["PUT", "POST", "DELETE"]) {
      expect((await ask("api/file?path=song.dim", { method })).status).toBe(405);
    }
    expect((await drop("song.dim", sample(1))).status).toBe(415);
    for (const name of ["script.wav", "script.sf2", "script.sfz"]) expect((await drop(name, "echo")).status).toBe(415);
    expect((await drop("../Drums/up.wav", sample(1))).text).toBe('"__Drums_up.wav"');
    expect((await ask("api/song", { method: "PUT", headers: { "Content-Length": 2 ** 26 } })).status).toBe(413);
    expect([disk.text("music/song.dim"), disk.names("music")]).toEqual([SONG, ["Drums", "__Drums_up.wav", "song.dim"]]);
  });

  it("write an SFZ's files only into a new folder, once each", async () => {
    const { ask, disk } = await start();
    const post = (path, body) => ask(path, { method: "POST", body });
    const folder = (name, paths) => post(`api/folder?name=${name}`, JSON.stringify(paths));
    const part = async (path, body = "text") => (await post(`api/part?path=${path}`, body)).status;
    for (const path of ["../a.sfz", "/a.sfz", "a\\..\\b.wav", ".git/a.txt", "run.sh"]) {
      expect((await folder("Kit", [path])).status, path).toBe(415);
    }
    expect((await folder("Kit", "a.sfz")).status).toBe(400);
    expect((await folder("Drums", ["in/a.sfz"])).text).toBe('"Drums_2"');
    const statuses = [];
    for (const path of ["Drums/in/a.sfz", "Drums_2/b.sfz", "Drums_2/in/a.sfz"]) statuses.push(await part(path));
    expect([...statuses, await part("Drums_2/in/a.sfz", "other")]).toEqual([403, 403, 200, 403]);
    expect([disk.names("music"), disk.text("music/Drums_2/in/a.sfz")]).toEqual([
      ["Drums", "Drums_2", "song.dim"],
      "text",
    ]);
  });

  it("send a strict policy, and a song's files as mere bytes", async () => {
    const { ask, read } = await start((disk) => disk.write({ "music/page.html": "<p>" }));
    const { text, headers } = await ask("");
    expect(text).toBe("<p>page</p>");
    expect(headers["content-security-policy"]).toMatch(/^default-src 'none'; .*frame-ancestors 'none'$/);
    expect(headers["content-security-policy"]).not.toMatch(/'unsafe-|\*|https?:/);
    const plain = { "content-type": "application/octet-stream", "x-content-type-options": "nosniff" };
    expect((await read("page.html")).headers).toMatchObject(plain);
  });
});

describe("saving", () => {
  it("replaces the song, keeps its mode, and leaves no litter", async () => {
    const { save, json, disk } = await start((disk) => chmodSync(disk.path("music/song.dim"), 0o640));
    const { text } = await save("// æ\n");
    expect([disk.text("music/song.dim"), disk.names("music")]).toEqual(["// æ\n", ["Drums", "song.dim"]]);
    expect(statSync(disk.path("music/song.dim")).mode & 0o777).toBe(0o640);
    expect((await json("api/versions")).song).toBe(JSON.parse(text));
  });

  it("never writes over a change that the page hasn't seen", async () => {
    const { save, ask, disk } = await start();
    disk.write({ "music/song.dim": "theirs" });
    expect((await save("mine")).status).toBe(412);
    expect((await ask("api/song", { method: "PUT", body: "mine" })).status).toBe(412);
    expect(disk.text("music/song.dim")).toBe("theirs");
  });

  it("writes nothing of a text that breaks off", async () => {
    const { server, port, pathname, json, disk } = await start();
    const headers = { "Content-Length": 100, "If-Match": (await json("api/song")).version };
    const sent = request({ host: "127.0.0.1", port, path: `${pathname}api/song`, method: "PUT", headers });
    sent.on("error", () => {}).write("half");
    await new Promise((resolve) => {
      server.once("request", (received) => {
        received.on("close", resolve);
        sent.destroy();
      });
    });
    expect([(await json("api/song")).text, disk.names("music")]).toEqual([SONG, ["Drums", "song.dim"]]);
  });

  it("brings back a song that was deleted", async () => {
    const { save, json, disk } = await start();
    rmSync(disk.path("music/song.dim"));
    expect((await json("api/versions")).song).toBeUndefined();
    await save("mine");
    expect(disk.text("music/song.dim")).toBe("mine");
  });

  it("goes through the link that the user named", async () => {
    const { save, disk } = await start((disk) => {
      disk.write({ "real.dim": SONG });
      rmSync(disk.path("music/song.dim"));
      symlinkSync("../real.dim", disk.path("music/song.dim"));
    });
    await save("mine");
    expect(disk.text("real.dim")).toBe("mine");
  });

  it("gives a sample a new name sooner than replace another file", async () => {
    const { drop, disk } = await start((disk) => symlinkSync("../planted.wav", disk.path("music/b.wav")));
    const names = [];
    for (const content of [sample(1), sample(2), sample(1)]) names.push((await drop("a.wav", content)).text);
    names.push((await drop("b.wav", sample(1))).text);
    expect(names.map((name) => JSON.parse(name))).toEqual(["a.wav", "a_2.wav", "a.wav", "b_2.wav"]);
    expect([disk.bytes("music/a.wav"), disk.names().includes("planted.wav")]).toEqual([sample(1), false]);
  });
});

it("reads a song in any encoding", async () => {
  const { ask } = await start((disk) => disk.write({ "music/song.dim": Buffer.from("\ufeff// ø", "utf16le") }));
  expect(JSON.parse(Buffer.from((await ask("api/song")).text, "latin1").toString()).text).toBe("// ø");
});

it("counts changes to the files that were asked for, missing ones too", async () => {
  const { read, json, disk } = await start();
  const counts = [];
  await read("Drums/Kick.wav");
  await read("Drums/snare.wav");
  for (const files of [
    { "music/other.txt": "" },
    { "music/Drums/Kick.wav": sample(3) },
    { "music/Drums/snare.wav": "" },
  ]) {
    disk.write(files);
    counts.push((await json("api/versions")).files);
  }
  expect(counts).toEqual([0, 1, 2]);
});
