// A song in the part of an address after `#`, which a browser sends to no server.
import { LIMITS } from "../../../../limits.js";
import { bytesOf, type Controls } from "./songStore.js";

export interface Draft extends Controls {
  readonly text: string;
}

export async function fragmentOf(name: string, { text, seed }: Draft): Promise<string> {
  const packed = await bytesOf(new Response(new Blob([text]).stream().pipeThrough(new CompressionStream("deflate"))));
  const base64 = btoa(Array.from(packed, (byte) => String.fromCharCode(byte)).join(""));
  const song = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return `#${new URLSearchParams({ name, seed: `${seed}`, song })}`;
}

/** Nothing if the fragment carries no song. Rejects if it is damaged, or unpacks to more than a song may be. */
export async function draftIn(fragment: string): Promise<(Draft & { readonly name: string }) | undefined> {
  const fields = new URLSearchParams(fragment.slice(1));
  const song = fields.get("song");
  if (song === null) return undefined;
  let size = 0;
  const bounded = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      size += chunk.length;
      if (size > LIMITS.sourceBytes) controller.error();
      else controller.enqueue(chunk);
    },
  });
  try {
    const packed = Uint8Array.from(atob(song.replaceAll("-", "+").replaceAll("_", "/")), (byte) => byte.charCodeAt(0));
    const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(bounded);
    const seed = Number(fields.get("seed"));
    const text = await new Response(unpacked).text();
    return { name: fields.get("name") || "shared.dim", text, seed: Number.isSafeInteger(seed) ? seed : 0 };
  } catch {
    throw new Error(size > LIMITS.sourceBytes ? "its song is too large" : "it is damaged, or was cut short");
  }
}
