// When a region sounds, and what stops it.
import type { BankSample, Choke, Conditions, Range, Zone } from "../bank.js";
import type { Region } from "./opcodes.js";
import { type Curves, regionVoices } from "./voice.js";

/** How long `off_mode=fast` takes. */
const FAST_SECONDS = 0.02;

function rangeOf(region: Region, what: string): Range {
  return [region.number(`lo${what}`), region.number(`hi${what}`, 127)];
}

/** The keys that choose the region's articulation. */
export function switchOf(region: Region): Range | undefined {
  const low = region.find("sw_last") ?? region.find("sw_lolast");
  return low === undefined ? undefined : [low, region.find("sw_last") ?? region.number("sw_hilast", low)];
}

function conditionsOf(region: Region): Conditions {
  const controllers = new Set([...region.numbered("locc"), ...region.numbered("hicc")]);
  return {
    trigger: String(region.get("trigger") ?? "attack").replace("_key", "") as Conditions["trigger"],
    turn: Math.round(region.number("seq_position", 1)) - 1,
    turns: Math.max(1, Math.round(region.number("seq_length", 1))),
    draws: [region.number("lorand"), region.number("hirand", 1)],
    controllers: new Map([...controllers].map((number) => [number, rangeOf(region, `cc${number}`)])),
    lastSwitch: switchOf(region),
    previousKey: region.find("sw_previous"),
  };
}

function chokeOf(region: Region): Choke | undefined {
  const [group, by] = [region.number("group"), region.number("off_by") || undefined];
  const [mostNotes, mostOnKey] = [region.find("polyphony"), region.find("note_polyphony")];
  if (group === 0 && (by ?? mostNotes ?? mostOnKey) === undefined) return undefined;
  const mode = region.get("off_mode") ?? "time";
  const seconds = mode === "time" ? Math.max(0, region.number("off_time", FAST_SECONDS)) : FAST_SECONDS;
  return { group, by, seconds: mode === "normal" ? undefined : seconds, mostNotes, mostOnKey };
}

/** No note starts a region that waits for a controller, or for a channel other than the first. */
export function answersNotes(region: Region): boolean {
  return region.numbered("on_locc").length + region.numbered("on_hicc").length === 0 && region.number("lochan") <= 1;
}

export function regionZone(region: Region, sample: BankSample, curves: Curves): Zone {
  return {
    keys: rangeOf(region, "key"),
    velocities: rangeOf(region, "vel"),
    conditions: conditionsOf(region),
    choke: chokeOf(region),
    voice: regionVoices(region, sample, curves),
  };
}
