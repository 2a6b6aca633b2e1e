// A bank's presets as a table, with the lines that play one.
import type { Bank } from "../../audio/banks/bank.js";
import { counted } from "../../diagnostics/message.js";
import { printable } from "../../diagnostics/print.js";
import { pitchesOf } from "../../runtime/banks.js";
import { KEY_OF_C0 } from "../../runtime/waveFacts.js";
import { formatPitch } from "../../syntax/pitch.js";

/** Throws an `AudioFileError`. */
export function bankText({ presets }: Bank, path: string): string {
  const width = presets.reduce((most, { name }) => Math.max(most, name.length), "name".length);
  const row = (bank: string | number, preset: string | number, name: string, pitches: string): string =>
    `${`${bank}`.padStart(4)}  ${`${preset}`.padStart(6)}  ${name.padEnd(width)}  ${pitches}`;
  const [first] = presets;
  const settings = Object.entries({ bank: first.bank, preset: first.number })
    .filter(([name, value]) => value !== 0 || (name === "preset" && presets.length > 1))
    .map(([name, value]) => ` param ${name} = ${value};`);
  const switches = [...(first.switches?.keys ?? [])].sort((a, b) => a - b).map((key) => formatPitch(key - KEY_OF_C0));
  const lines = [
    `${path}: ${counted(presets.length, "preset")}`,
    "",
    row("bank", "preset", "name", "pitches"),
    ...presets.map((preset) => row(preset.bank, preset.number, preset.name, pitchesOf(preset) ?? "none")),
    ...(switches.length > 0 ? ["", `Key switches: ${switches.join(" ")}`] : []),
    "",
    `instrument mine : multisampler { ${settings.length > 0 ? `init:${settings.join("")} ` : ""}addwave default "${path}"; }`,
  ];
  return `${lines.map((line) => printable(line)).join("\n")}\n`;
}
