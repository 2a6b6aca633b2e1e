// What each kind of node can do that keeps a block from skipping cycles. A new kind must be given its place here.
import type { Statement } from "../analysis/program.js";
import type { Node } from "../analysis/walk.js";

/**
 * A `fallible` one can fail by itself. An `effect` counts on the cycle that runs it, and a `setting` only where a pass
 * starts. The plan looks into assignments, calls, draws and `print` one by one.
 */
type Role = "plain" | "fallible" | "effect" | "setting";

export const CYCLE_ROLES: Readonly<Record<Node["kind"], Role>> = {
  ...{ literal: "plain", control: "plain", variable: "plain", constant: "plain", readOnly: "plain", class: "plain" },
  ...{ wave: "plain", list: "plain", chords: "plain", chord: "plain", sidechain: "plain", property: "plain" },
  ...{ negate: "plain", not: "plain", arithmetic: "plain", compare: "plain", and: "plain", or: "plain" },
  ...{ choose: "plain", random: "plain", math: "plain", native: "plain", call: "plain" },
  ...{ subscript: "fallible", pick: "fallible", repeat: "fallible", join: "fallible", waveOf: "fallible" },
  ...{ configure: "fallible", slide: "fallible", split: "fallible" },

  ...{ assign: "plain", evaluate: "plain", if: "plain", break: "plain", return: "plain", print: "plain" },
  ...{ output: "plain", tail: "plain" },
  ...{ while: "fallible", forRange: "fallible", forEach: "fallible" },
  ...{ tempo: "effect", route: "effect", bus: "effect" },
  ...{ swing: "setting", meter: "setting" },
};

export function statementKinds(role: "effect" | "setting"): Statement["kind"][] {
  return (Object.keys(CYCLE_ROLES) as Statement["kind"][]).filter((kind) => CYCLE_ROLES[kind] === role);
}
