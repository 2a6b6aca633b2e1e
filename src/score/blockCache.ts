import type { CheckedClass } from "../analysis/program.js";
import type { Span } from "../diagnostics/source.js";
import type { Instance } from "../runtime/instance.js";
import type { Budget } from "./budget.js";
import { bytesOfContent, type PassContent } from "./passes.js";
import type { Patch } from "./score.js";

/** What every instance of a fixed block with this patch does. */
export interface FixedResult {
  readonly patch: Patch;
  readonly settings: Pick<Instance, "tempo" | "route" | "buses" | "swing" | "meter">;
  readonly content: PassContent;
  readonly bytes: number;
}

/** What one run of a block leaves for later runs of it, in one score. */
export class BlockCache {
  /** Blocks that have been tried for failures by chance. */
  readonly tried: Set<CheckedClass> = new Set();
  /** The latest of each fixed block. */
  readonly fixedResults: Map<CheckedClass, FixedResult> = new Map();

  remember(patch: Patch, instance: Instance, content: PassContent, budget: Budget, span: Span): FixedResult {
    const { tempo, route, buses, swing, meter } = instance;
    const bytes = bytesOfContent(content, new Set());
    const result = { patch, settings: { tempo, route, buses, swing, meter }, content, bytes };
    budget.hold(bytes - (this.fixedResults.get(patch.target)?.bytes ?? 0), span);
    this.fixedResults.set(patch.target, result);
    return result;
  }
}
