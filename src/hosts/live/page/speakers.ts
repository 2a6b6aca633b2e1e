// The page's audio context, and the meter on its way to the loudspeakers.

/** That of the command's files, so that the page plays the samples that it downloads. */
export const SAMPLE_RATE: number = 44_100;

export class Speakers {
  readonly context: AudioContext = new AudioContext({ sampleRate: SAMPLE_RATE });
  private readonly meters: AnalyserNode[] = [0, 1].map(() => new AnalyserNode(this.context, { fftSize: 2048 }));
  private readonly window: Float32Array<ArrayBuffer> = new Float32Array(2048);

  connect(sound: AudioNode): void {
    const splitter = new ChannelSplitterNode(this.context, { numberOfOutputs: 2 });
    sound.connect(splitter);
    for (const [channel, meter] of this.meters.entries()) splitter.connect(meter, channel);
    sound.connect(this.context.destination);
  }

  /** The latest peak of each side. */
  levels(): number[] {
    return this.meters.map((meter) => {
      meter.getFloatTimeDomainData(this.window);
      return this.window.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);
    });
  }
}
