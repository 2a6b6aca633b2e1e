// The worker that makes downloads, and looks into the files that are dropped on the page.
import { createEncoder } from "../../../audio/write.js";
import { LIMITS } from "../../../limits.js";
import { type PageService, SEGMENT_LENGTH, type SongRequest } from "../../player/jobs.js";
import { Remote } from "../../player/remote.js";
import { SongCache } from "../../player/worker/songCache.js";
import { optionsOf, SongRenderer } from "../../player/worker/songRenderer.js";

export type DownloadFormat = "wav" | "flac" | "mp3";

export interface FileService extends PageService {
  /** Tells how far a download has come, from 0 to 1. */
  encoded(fraction: number): void;
}

const SEGMENTS_IN_BLOB: number = 32;

export class FileWorker {
  private readonly page: Remote<FileService> = new Remote(self, this);

  async download(request: SongRequest, format: DownloadFormat): Promise<Blob> {
    const song = await new SongCache(this.page, 0).get(request.song, optionsOf(request));
    try {
      return await this.encode(new SongRenderer(song, request), format);
    } catch (error) {
      throw song.report.complete(error);
    }
  }

  async checkSample(file: Blob): Promise<void> {
    if (file.size > LIMITS.waveFileBytes) throw new Error("it is too large");
    const { readAudio } = await import("../../../audio/read.js");
    await readAudio(new Uint8Array(await file.arrayBuffer()), { maxSamples: LIMITS.waveSamples });
  }

  /** The file is gathered in blobs, which the browser may keep on disk. */
  private async encode(renderer: SongRenderer, format: DownloadFormat): Promise<Blob> {
    const { channels, length, world } = renderer.piece.score;
    const encoder = await createEncoder({ format, sampleRate: world.sampleRate, channels, length, bitDepth: 16 });
    const stream = renderer.fromStart();
    const blobs: Blob[] = [];
    while (!stream.hasEnded) {
      const parts: BlobPart[] = [];
      while (!stream.hasEnded && parts.length < SEGMENTS_IN_BLOB) {
        parts.push(encoder.encode((await stream.read()).channels).slice());
      }
      blobs.push(new Blob(parts));
      this.page.call("encoded", Math.min((stream.next * SEGMENT_LENGTH) / length, 1));
    }
    const { bytes, header = new Uint8Array(0) } = encoder.finish();
    return new Blob([header.slice(), new Blob([...blobs, bytes.slice()]).slice(header.length)]);
  }
}

new FileWorker();
