// One note of a bank, in a memory of its own.
import { wasm } from "../../generated/wat/voicePlayer.js";
import { PrivateMemory, type Processor } from "../privateMemory.js";
import type { NoteVoices } from "./openBank.js";
import { PLAYER, VOICE_BLOCK } from "./voiceLayout.js";
import { VoicePacker } from "./voicePacker.js";

interface Exports {
  voicesBytes(program: number): number;
  startVoices(player: number, program: number, length: number): void;
  playVoices(player: number, ...keyAndControllers: number[]): void;
}

/** A step takes the key, then the `MOVING_CONTROLLERS`. The key is down for `length` samples. */
export function voicePlayer(voices: NoteVoices | undefined, length: number, sampleRate: number): Processor {
  const memory = new PrivateMemory<Exports>(wasm);
  const { exports } = memory;
  const program = voices === undefined ? 0 : new VoicePacker(memory, sampleRate).addressOf(voices);
  const player = memory.allocate(exports.voicesBytes(program));
  exports.startVoices(player, program, length);
  return {
    output: memory.doubles(player + PLAYER.output, 2 * VOICE_BLOCK),
    step: (...inputs) => exports.playVoices(player, ...inputs),
  };
}
