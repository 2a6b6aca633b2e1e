// The whole program of a render thread. The build turns it into a string, so it needs no file of its own.
import { parentPort } from "node:worker_threads";
import { serveJobs } from "../../render/engine/worker.js";

parentPort?.on("message", (task) => (serveJobs(task) ? parentPort?.postMessage("free") : parentPort?.close()));
