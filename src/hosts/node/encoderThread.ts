// Has files encoded and metered on another thread, while this one renders.
import { existsSync } from "node:fs";
import {
  MessageChannel,
  type MessagePort,
  type ResourceLimits,
  receiveMessageOnPort,
  Worker,
} from "node:worker_threads";
import { PAGE_FRAMES } from "../../audio/mastering/sound.js";
import type { MeterResult } from "../../audio/meter.js";
import type { ByteSink, EncoderThread, MeteredEncoder } from "../../audio/meteredEncoder.js";
import type { EncodingOptions } from "../../audio/writers/encoder.js";
import { CHUNK_SAMPLES } from "../../render/engine/jobs.js";

export type Request = { readonly file: number } & (
  | { readonly kind: "open"; readonly options: EncodingOptions }
  /** The chunk lies in shared memory. */
  | { readonly kind: "write"; readonly chunk: readonly Float32Array[] }
  | { readonly kind: "finish" }
);

/** One comes for each `write`, and one with `measured` for `finish`, in their order. */
export interface Reply {
  readonly file: number;
  readonly bytes: Uint8Array;
  readonly header?: Uint8Array;
  readonly measured?: MeterResult;
}

const PROGRAM: string = "../encoder/main.js";
/** The codecs leave many large arrays behind, which a small nursery frees sooner. */
const LIMITS: ResourceLimits = { maxYoungGenerationSizeMb: 1 };
/** Chunks that may be under way: enough to go on rendering while the thread starts. */
const SLOTS = 32;
const SLOT_FRAMES: number = Math.max(CHUNK_SAMPLES, PAGE_FRAMES);

class NodeEncoderThread implements EncoderThread {
  private readonly worker: Worker;
  private readonly port: MessagePort;
  private readonly samples: Float32Array = new Float32Array(new SharedArrayBuffer(SLOTS * 2 * SLOT_FRAMES * 4));
  private readonly files: { readonly sink: ByteSink; measured?: MeterResult }[] = [];
  /** Those that the event loop has delivered. The render seldom lets it turn, so the port is also asked directly. */
  private readonly arrived: Reply[] = [];
  private sent: number = 0;
  private answered: number = 0;
  private failure: Error | undefined;
  private wake: () => void = () => {};
  /** The last of the waits, which take turns. */
  private waiting: Promise<void> | undefined;

  constructor(program: URL) {
    const { port1, port2 } = new MessageChannel();
    this.port = port1.on("message", (reply: Reply) => {
      this.arrived.push(reply);
      this.wake();
    });
    const settings = {
      workerData: port2,
      transferList: [port2],
      execArgv: [],
      env: {},
      stdout: true,
      stderr: true,
      resourceLimits: LIMITS,
    };
    this.worker = new Worker(program, settings).on("error", (error: Error) => {
      this.failure = error;
      this.wake();
    });
  }

  readonly open = async (sink: ByteSink, options: EncodingOptions): Promise<MeteredEncoder> => {
    const file = this.files.push({ sink }) - 1;
    this.post({ file, kind: "open", options });
    return {
      write: (chunk) =>
        this.when(
          () => this.sent - this.answered < SLOTS,
          () => this.send(file, chunk),
        ),
      finish: async () => {
        await this.when(
          () => true,
          () => this.post({ file, kind: "finish" }),
        );
        await this.when(
          () => this.files[file].measured !== undefined,
          () => {},
        );
        return this.files[file].measured as MeterResult;
      },
    };
  };

  stop(): void {
    this.port.close();
    this.worker.terminate();
  }

  private post(request: Request): void {
    this.port.postMessage(request);
  }

  private send(file: number, borrowed: readonly Float32Array[]): void {
    const slot = this.sent++ % SLOTS;
    const chunk = borrowed.map((samples, channel) => {
      const start = (2 * slot + channel) * SLOT_FRAMES;
      const copy = this.samples.subarray(start, start + SLOT_FRAMES);
      copy.set(samples);
      return copy.subarray(0, samples.length);
    });
    this.post({ file, kind: "write", chunk });
  }

  /** Hands the replies to their sinks until `isReady`, and then acts. Gives a promise only if that can't be at once. */
  private when(isReady: () => boolean, act: () => void): void | Promise<void> {
    const attempt = (): void | Promise<void> => {
      const sinkReady = this.takeReplies();
      if (sinkReady) return sinkReady.then(attempt);
      if (isReady()) return act();
      return new Promise<void>((resolve) => (this.wake = resolve)).then(attempt);
    };
    const wait = this.waiting ? this.waiting.then(attempt) : attempt();
    if (!wait) return;
    const turn: Promise<void> = wait.then(() => {
      if (this.waiting === turn) this.waiting = undefined;
    });
    this.waiting = turn;
    return turn;
  }

  /** Stops at a sink that isn't ready for more. */
  private takeReplies(): void | Promise<void> {
    for (;;) {
      if (this.failure) throw this.failure;
      const reply: Reply | undefined = this.arrived.shift() ?? receiveMessageOnPort(this.port)?.message;
      if (reply === undefined) return;
      const { bytes, header, measured } = reply;
      const file = this.files[reply.file];
      const ready = file.sink.write(bytes);
      if (measured === undefined) this.answered++;
      else
        return Promise.resolve(ready).then(() => {
          file.sink.close(header);
          file.measured = measured;
        });
      if (ready) return ready;
    }
  }
}

/** Nothing, where the library has been bundled away from the thread's program. */
export function startEncoderThread(): EncoderThread | undefined {
  try {
    const program = new URL(PROGRAM, import.meta.url);
    return existsSync(program) ? new NodeEncoderThread(program) : undefined;
  } catch {
    return undefined;
  }
}
