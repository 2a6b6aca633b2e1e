// The command keeps the prelude's stock kernels in a file beside it, and reads each one when it is asked for.
import { load } from "../generate/load.mjs";
import { replaceModule } from "./patch.mjs";

const FILE_NAME = "kernels.bin";
const SAMPLE_RATE = 44_100;

/** A kernel's place is where it starts, where its description ends and its code starts, and where that ends. */
const reader = (places) => `
import { openSync, readSync } from "node:fs";

let descriptor;

export function prebuiltKernel(stockName) {
  const place = ${JSON.stringify(places)}[stockName];
  if (place === undefined) return undefined;
  const [start, middle, end] = place;
  const bytes = Buffer.allocUnsafe(end - start);
  descriptor ??= openSync(new URL("${FILE_NAME}", import.meta.url), "r");
  readSync(descriptor, bytes, 0, bytes.length, start);
  return { ...JSON.parse(bytes.toString("latin1", 0, middle - start)), code: bytes.subarray(middle - start) };
}
`;

/** Gives the file, and an esbuild plugin that puts its reader in the place of src/compile/stock/prebuilt.ts. */
export async function stockKernelsOnDisk() {
  const { compileStock } = await load("src/render/prepare/stockList.ts");
  const places = {};
  const kernels = [];
  let start = 0;
  for (const [stockName, { code, ...rest }] of await compileStock(SAMPLE_RATE)) {
    const description = Buffer.from(JSON.stringify(rest), "latin1");
    const bytes = Buffer.concat([description, code]);
    places[stockName] = [start, start + description.length, start + bytes.length];
    start += bytes.length;
    kernels.push(bytes);
  }
  const setup = (builder) =>
    replaceModule(builder, { filter: /stock.prebuilt\.ts$/ }, () => ({ contents: reader(places) }));
  return { name: FILE_NAME, bytes: Buffer.concat(kernels), plugin: { name: "stock-kernels-on-disk", setup } };
}
