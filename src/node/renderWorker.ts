// The whole program of a render thread. The build turns it into a string, so it needs no file of its own.
import { workerData } from "node:worker_threads";
import type { WorkerTask } from "../render/threads.js";
import { serveJobs } from "../render/worker.js";

serveJobs(workerData as WorkerTask);
