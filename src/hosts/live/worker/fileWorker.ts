// The worker that makes downloads, and looks into the files that are dropped on the page.
import { exportTake } from "../../../api/audioExport.js";
import type { AudioOptions } from "../../../api/options.js";
import { Take } from "../../../api/take.js";
import { readSoundFont } from "../../../audio/banks/soundFont/soundFont.js";
import type { AudioFormat } from "../../../audio/write.js";
import { LIMITS } from "../../../limits.js";
import { bankText } from "../../../tools/reference/bankText.js";
import type { PageService, SongRequest } from "../../player/jobs.js";
import { Remote } from "../../player/remote.js";
import { blobSource } from "../../player/worker/pageFiles.js";
import { SongCache } from "../../player/worker/songCache.js";
import { optionsOf, SongRenderer } from "../../player/worker/songRenderer.js";
import { BlobSink } from "./blobSink.js";
import { gatherSfzLibrary, type SfzLibrary } from "./sfzLibrary.js";

export interface DownloadRequest {
  /** A ZIP archive holds the mix and its multitrack. */
  readonly format: Exclude<AudioFormat, "smp"> | "zip";
  readonly lufs?: number;
}

export interface Download {
  readonly file: Blob;
  /** What the command would say about the file. */
  readonly warnings: readonly string[];
}

/** `bank` and `preset` are those of the first preset. */
export interface BankFacts {
  readonly bank: number;
  readonly preset: number;
  readonly presetCount: number;
  readonly list: string;
}

export interface FileService extends PageService {
  /** Tells how far a download has come, in whole percents. */
  encoded(percent: number): void;
}

/** Nothing limits a track, and floats can't clip. */
const MULTITRACK: AudioOptions = { format: "wav", bitDepth: "float", multitrack: true };
/** The earliest that the format has. The same song gives the same bytes on any day. */
const ZIP_DATE: Date = new Date(1980, 0, 1);

export class FileWorker {
  private readonly page: Remote<FileService> = new Remote(self, this);
  private percent: number = 0;

  async download(request: SongRequest, { format, lufs }: DownloadRequest): Promise<Download> {
    const song = await new SongCache(this.page, 0).get(request.song, optionsOf(request));
    const sinks = new Map<string, BlobSink>();
    function openFile(track: string | undefined): BlobSink {
      const sink = new BlobSink();
      sinks.set(track === undefined ? "mix.wav" : `multitrack/${track}.wav`, sink);
      return sink;
    }
    try {
      const { piece, parts } = new SongRenderer(song, request);
      const said = piece.report.diagnostics.length;
      const options: AudioOptions = {
        ...(format === "zip" ? MULTITRACK : { format }),
        ...{ ...parts, lufs, openFile },
        onProgress: ({ fraction }) => this.advance(Math.floor(100 * fraction)),
      };
      const { diagnostics } = await exportTake(new Take(piece, options), options);
      const warnings = diagnostics.slice(said).filter(({ severity }) => severity === "warning");
      const files = [...sinks].map(([name, { blob }]) => ({ name, input: blob, lastModified: ZIP_DATE }));
      const file = format === "zip" ? await (await import("client-zip")).downloadZip(files).blob() : files[0].input;
      return { file, warnings: warnings.map(({ message }) => message) };
    } catch (error) {
      throw song.report.complete(error);
    }
  }

  async checkSample(file: Blob): Promise<void> {
    if (file.size > LIMITS.waveFileBytes) throw new Error("it is too large");
    const { readAudio } = await import("../../../audio/read.js");
    await readAudio(new Uint8Array(await file.arrayBuffer()), { maxSamples: LIMITS.waveSamples });
  }

  checkBank(file: File): BankFacts {
    if (file.size > LIMITS.waveFileBytes) throw new Error("it is too large");
    const bank = readSoundFont(blobSource(file));
    const [first] = bank.presets;
    return {
      bank: first.bank,
      preset: first.number,
      presetCount: bank.presets.length,
      list: bankText(bank, file.name),
    };
  }

  gatherLibrary(files: ReadonlyMap<string, Blob>): Promise<SfzLibrary> {
    return gatherSfzLibrary(new Map([...files].map(([path, file]) => [path, blobSource(file)])));
  }

  private advance(percent: number): void {
    if (percent > this.percent) this.page.call("encoded", percent);
    this.percent = percent;
  }
}

new FileWorker();
