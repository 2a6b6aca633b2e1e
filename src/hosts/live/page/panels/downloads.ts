// Renders the whole piece to a file, in a worker of its own.
import type { PageService, SongRequest } from "../../../player/jobs.js";
import type { DownloadRequest } from "../../worker/fileWorker.js";
import { offerFile, onClick, part } from "../dom.js";
import { attempt, notify } from "../notices.js";
import { withFileThread } from "../workers.js";

async function download({ readFile }: PageService, request: SongRequest, wanted: DownloadRequest): Promise<void> {
  const name = `${request.song.path.replace(/\.[^.]*$/, "")}.${wanted.format}`;
  const cancelling = new AbortController();
  const notice = notify(`Making ${name}…`, { action: { label: "Cancel", run: () => cancelling.abort() } });
  const encoded = (percent: number): void => notice.say(`Making ${name}… ${percent}%`);
  try {
    await withFileThread({ readFile, encoded }, async (thread) => {
      cancelling.signal.onabort = () => thread.terminate("cancelled");
      const { file, warnings } = await thread.call("download", request, wanted);
      offerFile(name, file);
      if (warnings.length > 0) notify(`${name}: ${warnings.join("; ")}`, { isError: true });
    });
  } catch (error) {
    if (!cancelling.signal.aborted) throw error;
  } finally {
    notice.close();
  }
}

export function setUpDownloads(page: PageService, request: () => SongRequest): void {
  const menu = part("div", "download-menu");
  const loudness = part("select", "download-loudness");
  for (const format of ["wav", "aiff", "flac", "mp3", "ogg", "opus", "zip"] as const) {
    onClick(`download-${format}`, () => {
      const lufs = loudness.value === "" ? undefined : Number(loudness.value);
      return attempt("Nothing was downloaded", () => download(page, request(), { format, lufs }));
    });
  }
  onClick("download-text", () => offerFile(request().song.path, new Blob([request().song.text])));
  for (const button of menu.querySelectorAll("button")) button.addEventListener("click", () => menu.hidePopover());
}
