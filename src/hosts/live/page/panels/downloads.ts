// Renders the whole piece to a file, in a worker of its own.
import type { PageService, SongRequest } from "../../../player/jobs.js";
import type { DownloadFormat } from "../../worker/fileWorker.js";
import { offerFile, onClick, part } from "../dom.js";
import { attempt, notify } from "../notices.js";
import { withFileThread } from "../workers.js";

async function download({ readFile }: PageService, request: SongRequest, format: DownloadFormat): Promise<void> {
  const name = `${request.song.path.replace(/\.[^.]*$/, "")}.${format}`;
  const cancelling = new AbortController();
  const notice = notify(`Making ${name}…`, { action: { label: "Cancel", run: () => cancelling.abort() } });
  const encoded = (fraction: number): void => notice.say(`Making ${name}… ${Math.floor(fraction * 100)}%`);
  try {
    await withFileThread({ readFile, encoded }, async (thread) => {
      cancelling.signal.onabort = () => thread.terminate("cancelled");
      offerFile(name, await thread.call("download", request, format));
    });
  } catch (error) {
    if (!cancelling.signal.aborted) throw error;
  } finally {
    notice.close();
  }
}

export function setUpDownloads(page: PageService, request: () => SongRequest): void {
  const menu = part("div", "download-menu");
  for (const format of ["wav", "flac", "mp3"] as const) {
    onClick(`download-${format}`, () => attempt("Nothing was downloaded", () => download(page, request(), format)));
  }
  onClick("download-text", () => offerFile(request().song.path, new Blob([request().song.text])));
  menu.addEventListener("click", () => menu.hidePopover());
}
