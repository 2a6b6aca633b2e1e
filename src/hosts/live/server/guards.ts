// Keeps other sites, and other users of the machine, away from the song's folder.
import { timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { Refusal } from "./refusal.js";

const OWN_NAMES: readonly string[] = ["127.0.0.1", "localhost"];

function isSame(given: string, secret: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(secret)];
  return a.length === b.length && timingSafeEqual(a, b);
}

/** Returns what follows the token, which is the first step of every path. Throws a Refusal. */
export function admit({ headers, socket, url = "" }: IncomingMessage, token: string): string {
  // Another site can point its own name at this machine, but can't hide that name from the Host header.
  const hosts = OWN_NAMES.map((name) => new URL(`http://${name}:${socket.localPort}`).host);
  const host = headers.host?.toLowerCase() ?? "";
  if (!hosts.includes(host)) throw new Refusal(403, "this server answers only to its own address");
  if (headers.origin !== undefined && headers.origin !== `http://${host}`) {
    throw new Refusal(403, "this server answers only to its own page");
  }
  const [, given = "", rest] = /^\/([^/?]*)(.*)$/s.exec(url) ?? [];
  if (!isSame(given, token)) throw new Refusal(403, "open the whole address that `dimhcs live` printed");
  return rest;
}
