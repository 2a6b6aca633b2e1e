// The page that the player's tests bundle. It gives them the player, and ways to hear it.
import { createPlayer, DimhcsError } from "dimhcs/player";

const RATE = 48_000;

/**
 * The left channel of an offline context. The player plays, and each of `steps` runs at its second, with the clock
 * stopped. Those at 0 run before it starts.
 */
async function offline(song, seconds, options = {}, steps = {}) {
  const context = new OfflineAudioContext(2, seconds * RATE, RATE);
  const player = await createPlayer(context, song, options);
  const [results, events] = [[], []];
  for (const name of ["bar", "note", "end", "error"]) player.on(name, (event) => events.push({ ...event, name }));
  const run = async (step) => results.push(await step(player).catch(failureOf));
  await player.play();
  for (const [time, step] of Object.entries(steps)) {
    if (time === "0") await run(step);
    else context.suspend(Number(time)).then(() => run(step).then(() => context.resume()));
  }
  const samples = (await context.startRendering()).getChannelData(0);
  await new Promise((resolve) => setTimeout(resolve, 100));
  player.close();
  return { samples, results, events };
}

const failureOf = (error) => ({
  name: error instanceof DimhcsError ? "DimhcsError" : error.name,
  message: error.message,
  diagnostics: error.diagnostics,
});

// Chromium's `currentFrame` stands still while the page is changing the graph, so the recorder also counts.
const RECORDER = `registerProcessor("recorder", class extends AudioWorkletProcessor {
  frame = -128;
  process([[left]]) {
    this.frame = Math.max(this.frame + 128, currentFrame);
    if (left) this.port.postMessage([this.frame, left]);
    return true;
  } });`;

/** A running context, whose left channel is kept from its time 0 on. */
async function captured(song, options = {}) {
  const context = new AudioContext({ sampleRate: RATE });
  // The player schedules this far ahead, so a busy machine isn't late. Its real promptness is measured in bench/.
  Object.defineProperty(context, "baseLatency", { value: 0.5 });
  await context.audioWorklet.addModule(URL.createObjectURL(new Blob([RECORDER], { type: "text/javascript" })));
  const recorder = new AudioWorkletNode(context, "recorder", { numberOfOutputs: 0 });
  const samples = new Float32Array(120 * RATE);
  let heardUpTo = 0;
  recorder.port.onmessage = ({ data: [frame, block] }) => {
    samples.set(block, frame);
    heardUpTo = frame / RATE;
  };
  const player = await createPlayer(context, song, { ...options, destination: recorder });
  const silence = new ConstantSourceNode(context, { offset: 0 });
  silence.connect(recorder);
  silence.start();
  async function until(time) {
    while (heardUpTo < time) await new Promise((resolve) => setTimeout(resolve, 10));
    return samples.slice(0, Math.round(time * RATE));
  }
  return { context, player, until };
}

Object.assign(window, { createPlayer, offline, captured, failureOf });
