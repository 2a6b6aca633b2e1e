// Every built-in function, for whatever needs only names, types and manual entries.

import { MATHS } from "./maths.js";
import { LOAD, PUBLIC_NATIVES } from "./native.js";
import type { BuiltInFunction, GenericName, TypeName } from "./record.js";
import { SPLIT } from "./split.js";

/** In the manual's order. */
export const BUILT_IN_FUNCTIONS: ReadonlyMap<string, BuiltInFunction<TypeName | GenericName>> = new Map(
  Object.entries({ ...MATHS, split: SPLIT, load: LOAD, ...PUBLIC_NATIVES }),
);
