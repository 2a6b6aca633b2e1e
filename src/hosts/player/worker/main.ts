import { RenderWorker } from "./renderWorker.js";

new RenderWorker();
