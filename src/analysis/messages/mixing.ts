// Problems with buses, side-chains, swing and meter. The score reports those that only a run shows.
import type { Message } from "../../diagnostics/diagnostic.js";
import { didYouMean, error, quoted, warning } from "../../diagnostics/message.js";
import type { BusRole } from "../program.js";

export const ROLE_WORDS: Readonly<Record<BusRole, string>> = { bus: "bus", sidechain: "side-chain" };

export const HOW_TO_KEY: string =
  "declare `sidechain kicks;`, send a track there with `-> kicks 1`, and pass `by = sidechain:kicks`";

export function nestedBus(role: BusRole): Message {
  const hint = "declare it once; to switch it off, make the level of its sends 0";
  return error("misplaced", `${quoted(role)} can't stand inside an \`if\` or a loop`, hint);
}

export function busOfOtherRole(name: string, role: BusRole, earlier: BusRole): Message {
  const message = `${quoted(name)} is a ${ROLE_WORDS[earlier]} elsewhere, so it can't be a ${ROLE_WORDS[role]} here`;
  return error("bus-kind", message, "a name is one kind in the whole song; give one of them another name");
}

export function unknownSend(name: string, near: string | undefined): Message {
  const declare = `declare it in this block or one above: ${quoted(`bus ${name} -> reverb(mix = 1);`)}`;
  return error("unknown-bus", `no block has a bus or side-chain called ${quoted(name)}`, didYouMean(near) ?? declare);
}

export function unknownSidechain(name: string, near: string | undefined): Message {
  const declare = `declare it with ${quoted(`sidechain ${name};`)}, and feed it with the row ${quoted(`-> ${name} 1`)}`;
  return error("unknown-bus", `no block has a side-chain called ${quoted(name)}`, didYouMean(near) ?? declare);
}

export function busReadAsSidechain(name: string): Message {
  const hint = "only a side-chain can be read: declare one under another name, and send to both";
  return error("bus-kind", `${quoted(name)} is a bus, not a side-chain`, hint);
}

/** `here` is "an instrument", say. */
export function sidechainOutsideBlock(name: string, here: string): Message {
  const hint = `declare a \`param\`, and give it the side-chain from a block: ${quoted(`duck(by = sidechain:${name})`)}`;
  return error("misplaced", `a side-chain is read in a block, not in ${here}`, hint);
}

export function sidechainAsOneValue(name: string): Message {
  const message = `${quoted(`sidechain:${name}`)} is sound, which isn't known while the score is made, but one value is needed here`;
  const hint =
    "give it to a parameter of an instrument or DSP, or to a `gain`, `pan`, `pitch`, `transpose` or send row";
  return error("sidechain-as-value", message, hint);
}

export function dryOnBus(effect: string): Message {
  const message = `${quoted(effect)} is left at its default \`mix\`, so this bus returns the dry sound too`;
  const hint = `write ${quoted(`${effect}(mix = 1)`)}, and set the amount in the sends; after an effect that is all wet, any \`mix\` will do`;
  return warning("dry-on-bus", message, hint);
}

export function gainInDecibels(level: number): Message {
  const message = `a gain is a factor, so ${level} turns the sound over and makes it ${-level} times as strong`;
  return warning(
    "gain-in-decibels",
    message,
    `for decibels, write ${quoted(`decibels(${level})`)}; it takes a slide too`,
  );
}

export function variableForStatement(name: string): Message {
  const hint = `the statement has no \`=\`: ${quoted(name === "swing" ? "swing 0.57;" : "meter 7/8;")}`;
  return warning("unused-setting", `this makes a variable called ${quoted(name)}, which nothing reads`, hint);
}

export function badSwingShare(share: number): Message {
  const hint = "0.5 is straight, 0.57 a light swing and 2/3 a triplet feel";
  return error("bad-swing", `the swing is ${share}, but must be above 0 and below 1`, hint);
}

export function badSwingUnit(unit: number): Message {
  const hint = "it is the length of the notes that swing, in whole notes: `swing 2/3, 1/8;`";
  return error("bad-swing", `the swing's unit is ${unit}, but must be a finite number above 0`, hint);
}

export function badMeter(value: number): Message {
  return error("bad-meter", `a meter is two whole numbers above 0, but this is ${value}`, "write `meter 7/8;`");
}
