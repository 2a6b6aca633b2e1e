// Functions that run in the page, to hear what it sends to the loudspeakers.

/** Whatever is connected to the loudspeakers is also connected to an analyser. */
export function installEar() {
  const { connect } = AudioNode.prototype;
  AudioNode.prototype.connect = function (target, ...rest) {
    if (target instanceof AudioDestinationNode) {
      window.ear = new AnalyserNode(this.context, { fftSize: 8192 });
      connect.call(this, window.ear);
    }
    return connect.call(this, target, ...rest);
  };
}

/** The frequency of a steady tone, to the nearest 10 Hz, by its rising zero crossings; 0 for silence. */
export function hertzHeard() {
  const samples = new Float32Array(8192);
  window.ear.getFloatTimeDomainData(samples);
  const rises = [...samples.keys()].filter((at) => samples[at - 1] < 0 && samples[at] >= 0);
  if (rises.length < 2) return 0;
  return Math.round(((rises.length - 1) * window.ear.context.sampleRate) / (rises.at(-1) - rises[0]) / 10) * 10;
}

export async function holdClockAt(seconds) {
  const shown = () =>
    document
      .getElementById("time")
      .textContent.split(":")
      .reduce((all, part) => 60 * all + Number(part));
  while (shown() < seconds) await new Promise(requestAnimationFrame);
  await window.ear.context.suspend();
}
