// Serves the page, and one song's folder, to this machine alone.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer, type IncomingMessage, type OutgoingHttpHeaders, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { DimhcsError } from "../../../diagnostics/diagnostic.js";
import { LIMITS } from "../../../limits.js";
import { reasonFor } from "../../node/systemError.js";
import { CONTENT_SECURITY_POLICY } from "../policy.js";
import type { Site } from "../site.js";
import { admit } from "./guards.js";
import { Refusal } from "./refusal.js";
import { SongFolder } from "./songFolder.js";

const LOOPBACK: string = "127.0.0.1";
const PLAIN_TEXT: string = "text/plain; charset=utf-8";

const PAGE_TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
  ".json": "application/json",
};

const HEADERS: OutgoingHttpHeaders = {
  "Content-Security-Policy": `${CONTENT_SECURITY_POLICY}; frame-ancestors 'none'`,
  "Cross-Origin-Resource-Policy": "same-origin",
  "Cross-Origin-Opener-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
  // The address holds the token.
  "Referrer-Policy": "same-origin",
  "Cache-Control": "no-store",
};

interface Answer {
  readonly status?: number;
  readonly headers: OutgoingHttpHeaders;
  readonly body: string | Uint8Array;
}

const typed = (type: string, body: string | Uint8Array): Answer => ({ headers: { "Content-Type": type }, body });
const json = (value: unknown): Answer => typed("application/json", JSON.stringify(value));

async function bodyOf(request: IncomingMessage, mostBytes: number): Promise<Uint8Array> {
  const length = Number(request.headers["content-length"]);
  if (!Number.isSafeInteger(length)) throw new Refusal(411, "its length must be given");
  if (length > mostBytes) throw new Refusal(413, `it is larger than the limit of ${mostBytes / 2 ** 20} MB`);
  return Buffer.concat(await request.toArray());
}

async function pathsIn(request: IncomingMessage): Promise<string[]> {
  const body = await bodyOf(request, LIMITS.sourceBytes);
  const paths: unknown = await new Response(body.slice()).json().catch(() => undefined);
  if (Array.isArray(paths) && paths.every((path) => typeof path === "string")) return paths;
  throw new Refusal(400, "it must be a list of paths");
}

function pageFile(pageFolder: string, name: string): Answer {
  const type = PAGE_TYPES[extname(name)];
  if (type === undefined || !readdirSync(pageFolder).includes(name)) throw new Refusal(404, "there is no such page");
  const headers = { "Content-Type": type, "Cache-Control": "private, max-age=86400" };
  return { headers, body: readFileSync(join(pageFolder, name)) };
}

async function answer(
  request: IncomingMessage,
  token: string,
  folder: SongFolder,
  pageFolder: string,
): Promise<Answer> {
  const [, path, query] = /^([^?]*)(.*)$/s.exec(admit(request, token)) ?? [];
  const parameter = (name: string): string => new URLSearchParams(query).get(name) ?? "";
  switch (`${request.method === "HEAD" ? "GET" : request.method} ${path}`) {
    case "GET ":
      return { status: 307, headers: { Location: `/${token}/` }, body: "" };
    case "GET /site.json":
      return json({ kind: "file", name: folder.songName, id: folder.songId } satisfies Site);
    case "GET /api/song":
      return json(folder.readSong());
    case "PUT /api/song":
      return json(await folder.saveSong(await bodyOf(request, LIMITS.sourceBytes), request.headers["if-match"]));
    case "GET /api/versions":
      return json(folder.versions());
    case "GET /api/file":
      return typed("application/octet-stream", await folder.readFile(parameter("path")));
    case "POST /api/sample":
      return json(await folder.addSample(parameter("name"), await bodyOf(request, LIMITS.waveFileBytes)));
    case "POST /api/folder":
      return json(folder.addFolder(parameter("name"), await pathsIn(request)));
    case "POST /api/part":
      await folder.addPart(parameter("path"), await bodyOf(request, LIMITS.waveFileBytes));
      return json(null);
    default:
      if (request.method !== "GET" && request.method !== "HEAD") throw new Refusal(405, "that can't be written");
      return pageFile(pageFolder, path.slice(1) || "index.html");
  }
}

function answerToFault(error: unknown): Answer {
  const reason = error instanceof DimhcsError ? error.diagnostics[0].message : reasonFor(error);
  return { status: error instanceof Refusal ? error.status : 500, ...typed(PLAIN_TEXT, reason) };
}

export interface LiveServer {
  readonly server: Server;
  /** With the token. */
  readonly address: string;
}

/** Port 0 is any that is free. Rejects with the system's error if it can't listen. */
export async function serve(song: string, pageFolder: string, port: number): Promise<LiveServer> {
  const token = randomBytes(16).toString("hex");
  const folder = new SongFolder(song);
  const server = createServer(async (request, response) => {
    const { status = 200, headers, body } = await answer(request, token, folder, pageFolder).catch(answerToFault);
    response.writeHead(status, { ...HEADERS, "Content-Length": Buffer.byteLength(body), ...headers }).end(body);
  });
  await once(server.listen(port, LOOPBACK), "listening");
  return { server, address: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/${token}/` };
}
