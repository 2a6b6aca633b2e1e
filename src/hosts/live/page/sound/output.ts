// The way out to the loudspeakers, which the piece and the keys share.
import { SAMPLE_RATE } from "../../jobs.js";

/** How far ahead of the audio clock something must be scheduled to be sure of starting on its sample. */
const LEAD_SECONDS: number = 0.025;
const FADE_SECONDS: number = 0.012;

export class Output {
  // At the render's own rate, buffers that follow each other join without a seam.
  readonly context: AudioContext = new AudioContext({ sampleRate: SAMPLE_RATE });
  private readonly input: GainNode = new GainNode(this.context, { channelCount: 2, channelCountMode: "explicit" });
  private readonly meters: AnalyserNode[] = [0, 1].map(() => new AnalyserNode(this.context, { fftSize: 2048 }));
  private readonly window: Float32Array<ArrayBuffer> = new Float32Array(2048);

  private soundsUntil: number = 0;

  /** `started` is told whenever sound is scheduled. */
  constructor(private readonly started: () => void) {
    const splitter = new ChannelSplitterNode(this.context, { numberOfOutputs: 2 });
    this.input.connect(splitter);
    for (const [channel, meter] of this.meters.entries()) splitter.connect(meter, channel);
    this.input.connect(this.context.destination);
  }

  /** The earliest frame of the audio clock that can still be scheduled. */
  get soon(): number {
    return Math.ceil((this.context.currentTime + this.context.baseLatency + LEAD_SECONDS) * SAMPLE_RATE);
  }

  /** The frame that is leaving the loudspeakers. */
  get audible(): number {
    return (this.context.currentTime - (this.context.outputLatency || 0)) * SAMPLE_RATE;
  }

  get isSounding(): boolean {
    return this.audible < this.soundsUntil;
  }

  /** The latest peak of each side. */
  levels(): number[] {
    return this.meters.map((meter) => {
      meter.getFloatTimeDomainData(this.window);
      return this.window.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);
    });
  }

  /** Without a frame of the audio clock to fade in at, it starts at full level. */
  openVoice(fadeInFrame?: number): Voice {
    return new Voice(this.input, fadeInFrame, (until) => {
      this.soundsUntil = Math.max(this.soundsUntil, until);
      this.started();
    });
  }
}

function ramp({ gain }: GainNode, frame: number, from: number, to: number): void {
  gain.setValueAtTime(from, frame / SAMPLE_RATE);
  gain.linearRampToValueAtTime(to, frame / SAMPLE_RATE + FADE_SECONDS);
}

/** Buffers that fade in and out together. Each fade has a node of its own, so that they can overlap. */
export class Voice {
  private readonly sources: Set<AudioBufferSourceNode> = new Set();
  private readonly rising: GainNode;
  private readonly falling: GainNode;

  constructor(
    into: AudioNode,
    fadeInFrame: number | undefined,
    private readonly scheduled: (until: number) => void,
  ) {
    [this.rising, this.falling] = [new GainNode(into.context), new GainNode(into.context)];
    this.rising.connect(this.falling).connect(into);
    if (fadeInFrame !== undefined) ramp(this.rising, fadeInFrame, 0, 1);
  }

  play(channels: readonly Float32Array[], frame: number): void {
    const { length } = channels[0];
    if (length === 0) return;
    const buffer = new AudioBuffer({ length, numberOfChannels: channels.length, sampleRate: SAMPLE_RATE });
    for (const [channel, samples] of channels.entries()) buffer.getChannelData(channel).set(samples);
    const source = new AudioBufferSourceNode(this.rising.context, { buffer });
    source.connect(this.rising);
    source.onended = () => this.sources.delete(source);
    source.start(frame / SAMPLE_RATE);
    this.sources.add(source);
    this.scheduled(frame + length);
  }

  fadeOut(frame: number): void {
    const end = frame / SAMPLE_RATE + FADE_SECONDS;
    ramp(this.falling, frame, 1, 0);
    for (const source of this.sources) source.stop(end);
    setTimeout(() => this.falling.disconnect(), (end - this.rising.context.currentTime + 1) * 1000);
  }
}
