// A web host that knows nothing but files, and sends no header but their type.
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";

const SUB_PATH = "/some/where/";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

/** `missing` gathers the addresses that it had no file for. */
export async function hostFolder(folder) {
  const missing = [];
  const server = createServer(async ({ url }, response) => {
    const name = url.replace(SUB_PATH, "").replace(/(^|\/)$/, "$1index.html");
    const content = await readFile(join(folder, name)).catch(() => undefined);
    if ((content === undefined || !url.startsWith(SUB_PATH)) && url !== "/favicon.ico") missing.push(url);
    response.writeHead(content ? 200 : 404, { "Content-Type": TYPES[extname(name)] ?? "text/plain" }).end(content);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { address: `http://127.0.0.1:${server.address().port}${SUB_PATH}`, missing, close: () => server.close() };
}
