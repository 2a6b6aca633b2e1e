// Decodes the samples of banks that a render's notes play, and no others.
import type { NoteVoices } from "../../audio/banks/openBank.js";
import { loadSamples, playedSamples } from "../../score/bankNotes.js";
import type { MixGraph } from "../graph/mixGraph.js";
import type { RenderSettings } from "../settings.js";

export async function loadBanks(graph: MixGraph, { checkpoint }: RenderSettings): Promise<void> {
  const { notes } = graph.score;
  const firstNotes = new Map<NoteVoices, number>();
  graph.forEachNote((index) => {
    const { voices } = notes.patchOf(index);
    if (voices !== undefined && !firstNotes.has(voices)) firstNotes.set(voices, index);
  });
  const played = playedSamples();
  for (const [{ soundings }, index] of firstNotes) {
    if (soundings.every(({ voice }) => played.samples.has(voice.sample))) continue;
    await loadSamples(notes.get(index), played);
    await checkpoint?.();
  }
}
