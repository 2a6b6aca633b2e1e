// One recording as a bank: it plays on every key, by its own root and loop.
import type { Bank, SampleData } from "./bank.js";
import { heldSample } from "./fileSample.js";
import { Region } from "./sfz/opcodes.js";
import { regionZone } from "./sfz/zone.js";

const RELEASE_SECONDS = 0.1;

export function recordingBank(name: string, data: SampleData, root: number): Bank {
  const settings = new Map(Object.entries({ pitch_keycenter: root, ampeg_release: RELEASE_SECONDS }));
  const zones = [regionZone(new Region([settings]), heldSample(name, data), new Map())];
  return { presets: [{ bank: 0, number: 0, name, zones }], controllers: new Map(), warnings: [] };
}
