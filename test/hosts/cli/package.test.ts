// The built package, as someone who has installed it meets it.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { build } from "esbuild";
import { expect, it } from "vitest";
import { patch } from "../../../scripts/support/patch.mjs";
import { Folder } from "../../support/command.js";
import { eighths, levelSong } from "../../support/levelSongs.js";

const SONG = levelSong("select [ low high ]");

function projectWith(files) {
  const folder = new Folder({ "package.json": '{ "type": "module" }', ...files });
  mkdirSync(folder.path("node_modules"));
  symlinkSync(resolve("."), folder.path("node_modules/dimhcs"));
  symlinkSync(resolve("node_modules/node-wav"), folder.path("node_modules/node-wav"));
  return folder;
}

const node = (folder, ...args) =>
  execFileSync(process.execPath, args, { cwd: folder.root, encoding: "utf8", stdio: "pipe", env: {} });

it("renders through its import", () => {
  const script = `import { renderComposition } from "dimhcs";
    console.log(JSON.stringify([...(await renderComposition(${JSON.stringify(SONG)})).channelData[0]]));`;
  expect(JSON.parse(node(projectWith({ "use.js": script }), "use.js"))).toEqual(eighths(1, 2));
});

it("exports many files through one thread, each at its sink's pace", () => {
  const song = `instrument a { output sine(300) / 4; } instrument b { output saw(70) / 4; }
    block main { tempo 240; matrix 5 { select a select b } }`;
  const script = `import { exportAudio } from "dimhcs";
    const options = { format: "mp3", multitrack: true };
    const { bytes, tracks } = await exportAudio(${JSON.stringify(song)}, { ...options, threads: 1 });
    const files = {};
    function openFile(name = "mix") {
      let [parts, isBusy] = [[], false];
      async function write(part) {
        if (isBusy) throw new Error("it wasn't ready");
        isBusy = true;
        await new Promise((resolve) => setTimeout(resolve, 1));
        parts.push(Buffer.from(part));
        isBusy = false;
      }
      return { write, close: (header) => (files[name] = Buffer.concat(parts)).set(header) };
    }
    await exportAudio(${JSON.stringify(song)}, { ...options, threads: 2, openFile });
    console.log([{ name: "mix", bytes }, ...tracks].map(({ name, bytes }) => files[name].equals(bytes)).join());`;
  expect(node(projectWith({ "use.js": script }), "use.js")).toBe("true,true,true\n");
});

it("runs the examples of docs/library.md", async () => {
  const examples = [...readFileSync("docs/library.md", "utf8").matchAll(/```js\n(.*?)```/gs)].map(([, code]) => code);
  const folder = projectWith(Object.fromEntries(examples.map((code, index) => [`${index}.js`, code])));
  expect(examples.map((_, index) => node(folder, `${index}.js`)).join("")).toContain("did you mean `pluck`?");
  const [song] = await folder.samples("song.wav");
  expect([song.length >= 44100, (await folder.samples("song.flac"))[0].length]).toEqual([true, song.length]);
  expect((await folder.samples("drums.wav"))[0].length).toBeGreaterThanOrEqual(16 * 44100);
});

it("has declarations that hold in a strict project with no Node types", () => {
  const script = `import { createEncoder, DimhcsError, encodeAudio, exportMidi, renderComposition, type RenderOptions, streamComposition } from "dimhcs";
    const options: RenderOptions = { seed: "random", from: "8w", readFile: async () => new ArrayBuffer(0) };
    export const file: Uint8Array = await encodeAudio(await renderComposition("", options), { format: "flac" });
    export const start: number = (await streamComposition("")).notes[0].start;
    export const line = (error: DimhcsError): number => error.diagnostics[0].line;
    new AudioBuffer({ length: 1, sampleRate: 44100 }).copyToChannel((await renderComposition("")).channelData[0], 0);
    const sound = await renderComposition("");
    const encoder = await createEncoder({ ...sound, format: "wav", bitDepth: 16 });
    new Blob([await encodeAudio(sound), encoder.encode([]), encoder.finish().bytes, (await exportMidi("")).bytes]);
    const player = await (await import("dimhcs/player")).createPlayer(new AudioContext(), "", { readFile: (path) => fetch(path) });
    player.on("note", ({ time, pitch = 0 }) => player.node.gain.setValueAtTime(pitch, time));
    await renderComposition("", { seed: true });`;
  const compilerOptions = { strict: true, module: "NodeNext", target: "ES2022", types: [], noEmit: true };
  const folder = projectWith({
    "use.ts": script,
    "tsconfig.json": JSON.stringify({ compilerOptions, files: ["use.ts"] }),
  });
  const onlyTheLastLineFails = { stdout: expect.stringMatching(/^use\.ts\(12,\d+\): error [^\n]*\n$/) };
  expect(() => node(folder, resolve("node_modules/typescript/bin/tsc"))).toThrow(
    expect.objectContaining(onlyTheLastLineFails),
  );
});

it("bundles for a browser, with no module of Node's", async () => {
  const folder = projectWith({ "use.js": 'export * from "dimhcs";' });
  const { metafile } = await build({
    entryPoints: [folder.path("use.js")],
    bundle: true,
    format: "esm",
    write: false,
    metafile: true,
  });
  expect(Object.keys(metafile.inputs)).toContain("dist/lib/browser.js");
});

it.each(["missing", "foreign"])("runs when its code cache is %s, and makes a missing one anew", async (state) => {
  const folder = new Folder({ "song.dim": SONG });
  const cache = `dist/cli/core-short-${process.versions.v8}.cache`;
  cpSync("dist", folder.path("dist"), { recursive: true });
  if (state === "missing") rmSync(folder.path(cache));
  else folder.write({ [cache]: folder.bytes(cache).fill(7, 0, 16) });
  node(folder, "dist/cli/dimhcs.cjs", "song.dim");
  expect(await folder.samples("song.wav")).toEqual([eighths(1, 2)]);
  expect(folder.names("dist/cli")).toEqual(readdirSync("dist/cli").sort());
});

it("keeps characters beyond ASCII in its bundled code", async () => {
  const input = levelSong("select [ low ] pitch [ C♯3 E♭3 ]");
  const { stdout } = await new Folder().succeed("score - --json", { input });
  expect(JSON.parse(stdout).map(({ pitch }) => pitch)).toEqual([37, 39]);
});

it("loads none of Node's slow modules for a plain render", async () => {
  const spy =
    'process.on("exit", () => require("node:fs").writeFileSync("loaded", process.moduleLoadList.join("\\n")));';
  const folder = new Folder({ "song.dim": SONG, "spy.cjs": spy });
  await folder.succeed("song.dim", { env: { NODE_OPTIONS: "--require ./spy.cjs" } });
  expect(folder.text("loaded")).toMatch(/^NativeModule fs$/m);
  expect(folder.text("loaded")).not.toMatch(
    /^NativeModule (child_process|net|stream|tty|crypto|fs\/promises|worker_threads|perf_hooks)$/m,
  );
});

it("gives the licence of all that the page bundles, also inside other packages", () => {
  const sections = readFileSync("dist/live/LICENSES.md", "utf8").split(/^## /m);
  const about = (name) => sections.find((section) => section.startsWith(`${name}\n`));
  expect(about("codec-parser")).toMatch(/LESSER GENERAL PUBLIC LICENSE\s+Version 3/);
  expect(about("The text of GPL-3.0")).toContain("END OF TERMS AND CONDITIONS");
  expect(about("LAME")).toContain("LGPL-2.0-or-later");
  expect(about("The text of LGPL-2.1")).toContain("Version 2.1, February 1999");
  for (const name of ["mpg123", "libvorbis", "simple-yenc", "@codemirror/view"])
    expect(about(name), name).toBeDefined();
  expect(readFileSync("dist/cli/LICENSES.md", "utf8")).toContain("## commander");
});

it("fails its build where a patch finds nothing to replace", () => {
  expect(patch("a b a", "a", "$&", "x")).toBe("$& b $&");
  expect(() => patch("a", /b/g, "c", "antlr4ng")).toThrow("antlr4ng has changed");
});
