import { mkdtempSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { prepareComposition, renderComposition } from "../../src/index.js";
import { floats, wavFile } from "../support/audioFiles.js";
import { computedBy, expectSameBytes } from "../support/kernels.js";

const tone = (step, rate = 44100) =>
  wavFile(
    floats(
      Array.from({ length: 3000 }, (_, at) => Math.sin(at * step) / 4),
      4,
    ),
    { tag: 3, bits: 32, rate },
  );

const ROUND_ROBIN = `<group> seq_length=2 loop_mode=one_shot
  <region> seq_position=1 sample=a.wav <region> seq_position=2 sample=b.wav`;

const song = (pitch) => `
  instrument plain : sampler { addwave default "a.wav"; }
  instrument slow : sampler { addwave default "b.wav"; }
  instrument kit : multisampler { addwave default "kit.sfz"; }
  instrument beep { output selected_pitch:frequency / 999; }
  const stretched = time_stretch(load("b.wav"), 2);
  block main { tempo 240; matrix 1/2 {
    select plain select slow wave { stretched } select [ kit kit kit kit ] select beep pitch ${pitch} } }`;

const filesOf = () => ({ "a.wav": tone(0.1, 48000), "b.wav": tone(0.3), "kit.sfz": ROUND_ROBIN });

test("round robins of one key are not taken for each other", async () => {
  const files = filesOf();
  const render = (reuse) => renderComposition(song("C3"), { readFile: (path) => files[path], reuse });
  expectSameBytes((await render(true)).channelData, (await render(false)).channelData);
});

test.each([
  ["no file", {}, ["beep"]],
  ["a sample", { "a.wav": tone(0.2, 48000) }, ["beep", "kit", "plain"]],
  ["a stretched sample", { "b.wav": tone(0.4) }, ["beep", "kit", "slow"]],
  ["an SFZ", { "kit.sfz": `${ROUND_ROBIN} volume=-6` }, ["beep", "kit"]],
])("an edit that comes with a change to %s computes only the notes of what changed", async (_, change, computed) => {
  let files = filesOf();
  const options = { readFile: (path) => files[path] };
  const prepared = await prepareComposition(song("C3"), options);
  await prepared.render();
  files = { ...filesOf(), ...change };
  const edited = await prepared.edit(song("D3"));
  expect([...new Set(await computedBy(() => edited.render()))]).toEqual(computed);
  const [result, fresh] = [await edited.render(), await renderComposition(song("D3"), options)];
  expectSameBytes(result.channelData, fresh.channelData);
  expect([result.files, result.diagnostics]).toEqual([fresh.files, fresh.diagnostics]);
});

test("a file on disk is kept until it is written again, even with its old size and date", async () => {
  const folder = mkdtempSync(join(tmpdir(), "dimhcs-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const write = (step) => {
    writeFileSync(join(folder, "a.wav"), tone(step));
    utimesSync(join(folder, "a.wav"), 1e9, 1e9);
  };
  const text = 'instrument a : sampler { addwave default "a.wav"; } block main { tempo 240; matrix 1/8 { select a } }';
  const options = { path: join(folder, "song.dim") };
  write(0.1);
  const prepared = await prepareComposition(text, options);
  await prepared.render();
  const unchanged = await prepared.edit(text);
  expect(await computedBy(() => unchanged.render())).toEqual([]);
  write(0.2);
  const changed = await (await unchanged.edit(text)).render();
  expectSameBytes(changed.channelData, (await renderComposition(text, options)).channelData);
});
