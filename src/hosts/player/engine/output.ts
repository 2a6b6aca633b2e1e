// The audio node that the piece and the notes played by hand share, and its clock, which counts frames.

/** How far ahead of the audio clock something must be scheduled to be sure of starting on its sample. */
const LEAD_SECONDS: number = 0.025;
const FADE_SECONDS: number = 0.012;
/** Enough to ride out the slow timers of a hidden tab. */
const SCHEDULED_AHEAD_SECONDS: number = 1.5;

export class Output {
  readonly node: GainNode;
  /** Songs are rendered at the context's own rate, so buffers that follow each other join without a seam. */
  readonly sampleRate: number;
  readonly fadeLength: number;
  private readonly live: AudioContext | undefined;
  private soundsUntil: number = 0;

  /** `started` is told whenever sound is scheduled. */
  constructor(
    private readonly context: BaseAudioContext,
    private readonly started?: () => void,
  ) {
    this.node = new GainNode(context, { channelCount: 2, channelCountMode: "explicit" });
    this.sampleRate = context.sampleRate;
    this.fadeLength = Math.round(FADE_SECONDS * this.sampleRate);
    this.live = context instanceof AudioContext ? context : undefined;
  }

  /** An offline context doesn't wait for sound, so all of it is scheduled before the clock runs. */
  get isOffline(): boolean {
    return this.live === undefined;
  }

  /** The earliest frame that can still be scheduled. */
  get soon(): number {
    const lead = this.live === undefined ? 0 : this.live.baseLatency + LEAD_SECONDS;
    return Math.round((this.context.currentTime + lead) * this.sampleRate);
  }

  /** The frame up to which sound should be scheduled. */
  get horizon(): number {
    const { context, sampleRate } = this;
    return context instanceof OfflineAudioContext ? context.length : this.soon + SCHEDULED_AHEAD_SECONDS * sampleRate;
  }

  /** The frame that is leaving the loudspeakers. */
  get audible(): number {
    return (this.context.currentTime - (this.live?.outputLatency || 0)) * this.sampleRate;
  }

  get isSounding(): boolean {
    return this.audible < this.soundsUntil;
  }

  /** A browser lets a context run only once the user has done something. */
  wake(): void {
    if (this.live?.state === "suspended") this.live.resume();
  }

  /** Without a frame to fade in at, it starts at full level. */
  openVoice(fadeInFrame?: number): Voice {
    return new Voice(this.node, fadeInFrame, (until) => {
      this.soundsUntil = Math.max(this.soundsUntil, until);
      this.started?.();
    });
  }
}

function ramp({ gain, context }: GainNode, frame: number, from: number, to: number): void {
  gain.cancelScheduledValues(0);
  gain.setValueAtTime(from, frame / context.sampleRate);
  gain.linearRampToValueAtTime(to, frame / context.sampleRate + FADE_SECONDS);
}

/** Buffers that fade in and out together. Each fade has a node of its own, so that they can overlap. */
export class Voice {
  /** With the frame at which each starts. */
  private readonly sources: Map<AudioBufferSourceNode, number> = new Map();
  private readonly rising: GainNode;
  private readonly falling: GainNode;
  /** The frame at which it begins to fade out. */
  end: number = Number.POSITIVE_INFINITY;

  constructor(
    private readonly into: AudioNode,
    fadeInFrame: number | undefined,
    private readonly scheduled: (until: number) => void,
  ) {
    // A frame's time is rounded, so a ramp may begin a sample after its buffer. Until then, this level holds.
    this.rising = new GainNode(into.context, { gain: fadeInFrame === undefined ? 1 : 0 });
    this.falling = new GainNode(into.context);
    this.rising.connect(this.falling);
    if (fadeInFrame !== undefined) ramp(this.rising, fadeInFrame, 0, 1);
  }

  play(channels: readonly Float32Array[], frame: number): void {
    const [{ length }, { context }] = [channels[0], this.into];
    const { sampleRate } = context;
    if (length === 0 || frame >= this.end + FADE_SECONDS * sampleRate) return;
    const buffer = new AudioBuffer({ length, numberOfChannels: channels.length, sampleRate });
    for (const [channel, samples] of channels.entries()) buffer.getChannelData(channel).set(samples);
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(this.rising);
    // A voice is connected only while it has something to play, so that none is left behind.
    this.falling.connect(this.into);
    source.onended = () => {
      this.sources.delete(source);
      if (this.sources.size === 0) this.falling.disconnect();
    };
    source.start(frame / sampleRate);
    // One that starts late, on a busy machine, must not overlap the next.
    source.stop((frame + length + 1) / sampleRate);
    this.sources.set(source, frame);
    this.scheduled(frame + length);
  }

  /** The earliest fade that is asked for counts. */
  fadeOut(frame: number): void {
    if (frame >= this.end) return;
    this.end = frame;
    ramp(this.falling, frame, 1, 0);
    // Chromium may drop a block of a source that is told to stop while it plays, so those run out unheard.
    const silent = frame + FADE_SECONDS * this.into.context.sampleRate;
    for (const [source, start] of this.sources) if (start >= silent) source.stop();
  }

  /** For one that hasn't begun. */
  cancel(): void {
    this.fadeOut(0);
    this.end = Number.NEGATIVE_INFINITY;
    this.falling.disconnect();
  }
}
