// The whole program of the encoders' thread. The build makes it dist/encoder/main.js.
import { type MessagePort, workerData } from "node:worker_threads";
import { NO_BYTES } from "../../audio/bytes.js";
import { type MeteredEncoder, openMeteredEncoder } from "../../audio/meteredEncoder.js";
import type { Reply, Request } from "./encoderThread.js";

const port: MessagePort = workerData;
const encoders: MeteredEncoder[] = [];
let made: { bytes: Uint8Array; header?: Uint8Array } = { bytes: NO_BYTES };

const sink = {
  write(bytes: Uint8Array): void {
    made = { bytes: bytes.slice() };
  },
  close(header?: Uint8Array): void {
    made.header = header;
  },
};

function reply(message: Reply): void {
  port.postMessage(message, [message.bytes.buffer as ArrayBuffer]);
}

async function serve(request: Request): Promise<void> {
  const { file } = request;
  switch (request.kind) {
    case "open":
      encoders[file] = await openMeteredEncoder(sink, request.options);
      return;
    case "write":
      encoders[file].write(request.chunk);
      return reply({ file, ...made });
    case "finish": {
      const measured = await encoders[file].finish();
      return reply({ file, ...made, measured });
    }
  }
}

// A failure ends the thread, which its owner hears of.
let served: Promise<void> = Promise.resolve();
port.on("message", (request: Request) => {
  served = served.then(() => serve(request));
});
