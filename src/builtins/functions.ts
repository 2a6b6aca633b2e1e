// Every built-in function, for whatever needs only names, types and manual entries.
import { MATHS } from "./maths.js";
import type { BuiltInFunction } from "./record.js";

/** In the manual's order. */
export const BUILT_IN_FUNCTIONS: ReadonlyMap<string, BuiltInFunction> = new Map(Object.entries(MATHS));
