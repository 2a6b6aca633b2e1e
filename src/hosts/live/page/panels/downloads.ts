// Renders the whole piece to a file, in a worker of its own.
import type { DownloadFormat, SongRequest } from "../../jobs.js";
import { offerFile, onClick, part } from "../dom.js";
import { attempt, notify } from "../notices.js";
import type { RenderPool } from "../workers.js";

async function download(pool: RenderPool, request: SongRequest, format: DownloadFormat): Promise<void> {
  const name = `${request.path.replace(/\.[^.]*$/, "")}.${format}`;
  const thread = pool.borrow();
  let isCancelled = false;
  const cancel = (): void => {
    isCancelled = true;
    thread.terminate("cancelled");
  };
  const notice = notify(`Making ${name}…`, { action: { label: "Cancel", run: cancel } });
  try {
    thread.onEncoded = (fraction) => notice.say(`Making ${name}… ${Math.floor(fraction * 100)}%`);
    await thread.call("load", request);
    await thread.call("open", request);
    offerFile(name, await thread.call("encode", format));
  } catch (error) {
    if (!isCancelled) throw error;
  } finally {
    notice.close();
    pool.giveBack(thread);
  }
}

export function setUpDownloads(pool: RenderPool, request: () => SongRequest): void {
  const menu = part("div", "download-menu");
  for (const format of ["wav", "flac", "mp3"] as const) {
    onClick(`download-${format}`, () => attempt("Nothing was downloaded", () => download(pool, request(), format)));
  }
  onClick("download-text", () => offerFile(request().path, new Blob([request().text])));
  menu.addEventListener("click", () => menu.hidePopover());
}
