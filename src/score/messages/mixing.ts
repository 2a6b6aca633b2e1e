// Faults and warnings of buses and side-chains.
import { HOW_TO_KEY, ROLE_WORDS } from "../../analysis/messages/mixing.js";
import type { BusRole } from "../../analysis/program.js";
import type { Message } from "../../diagnostics/diagnostic.js";
import { chainOf, error, quoted, warning } from "../../diagnostics/message.js";

export function noBusAbove(name: string, use: "send" | "read"): Message {
  const outcome = use === "send" ? "this send goes nowhere" : "this reads 0";
  const hint = "declare it in a block that both its senders and its readers play in, such as `main`";
  return warning("no-bus-above", `neither this block nor one above it has ${quoted(name)}, so ${outcome}`, hint);
}

export function nothingSent(name: string, role: BusRole): Message {
  const hint = `give a track the row ${quoted(`-> ${name} ${role === "bus" ? 0.3 : 1}`)}`;
  return warning("nothing-sent", `no track sends to the ${ROLE_WORDS[role]} ${quoted(name)}, so it is silent`, hint);
}

export function noKey(effect: string): Message {
  return warning("no-key", `${quoted(effect)} is given no \`by\`, so it has nothing to listen to`, HOW_TO_KEY);
}

/** Each of `names` steers what is sent to the next, and the last to the first. */
export function sidechainCircle(names: readonly string[]): Message {
  const message = `side-chain ${quoted(names[0])} depends on itself: ${chainOf([...names, names[0]], " -> ")}`;
  const hint =
    "what a side-chain steers can't be sent back to it; send a silent copy of the track instead, with `gain 0`";
  return error("sidechain-circle", message, hint);
}
