// A small mix in which everything that a sound can depend on is a setting, so that tests can change exactly one.
import fc from "fast-check";

/** Each has two or more texts. The first is the default. */
const CHOICES = {
  pitch: ["C3", "D3", "C3~E3"],
  velocity: ["1", "0.5"],
  tempo: ["1", "2"],
  parameter: ["0.2", "0.3", "0.2~0.3"],
  list: ["[ 1 2 ]", "[ 1 3 ]"],
  text: ['"a"', '"b"'],
  "legato pitch": ["E3", "F3"],
  "legato value": ["0.4", "0.5"],
  "legato time": ["- X -", "X - -"],
  gate: ["1", "0.75"],
  offset: ["0", "1/500"],
  "note gain": ["1", "0.5", "1~0"],
  "note pan": ["0.2", "0.3"],
  "bus gain": ["1", "0.5", "1~0"],
  "bus pan": ["0.2", "-0.2"],
  send: ["0.3", "0.4", "0"],
  effect: ["lag", "lag(rate = 0.3)", "lag(rate = 0.1~0.3)", "lag -> lag", "lag(rate = 0.2 + abs(sidechain:key))"],
  "key level": ["0.1", "0.2"],
  wave: ["[ 0 1 ]", "[ 1 0 ]"],
};

export type Setting = keyof typeof CHOICES;
export type Settings = Record<Setting, string>;
export const SETTINGS = Object.keys(CHOICES) as Setting[];

export const settings = fc.record(
  Object.fromEntries(SETTINGS.map((name) => [name, fc.constantFrom(...CHOICES[name])])),
) as fc.Arbitrary<Settings>;

export const choicesOf = (name: Setting): string[] => CHOICES[name];

/** The same, with the next text for one setting. */
export function changed(from: Settings, name: Setting): Settings {
  const texts = CHOICES[name];
  return { ...from, [name]: texts[(texts.indexOf(from[name]) + 1) % texts.length] };
}

export const CLASSES = `
  instrument tone {
  init: param bite = 0; param shape = [ 0 0 ]; param kind = ""; tail 0.01; phase = 0;
  run: phase += selected_pitch:frequency / sample_rate;
    output (phase % 1 * selected_velocity + bite * shape[1] + tempo / 9000 + selected_wave[0] + (if (kind == "a") 1 else 0)) / 9;
  }
  instrument thump { output 1 - lifetime / length; }
  dsp lag { init: param rate = 0.2; tail 0.01; y = 0; run: y += (input - y) * rate; output y; }`;

/** A routed block called `name`, around a routed block of one note. Its length doesn't depend on the settings. */
export function block(name: string, given: Settings): string {
  const legato = (first: string, next: string) => `[ ${first} ${given["legato time"].replace("X", next)} ]`;
  return `
    block ${name}_note { tempo 480 * ${given.tempo}; route -> ${given.effect}; matrix ${given.tempo}/8 {
      select { tone(shape = ${given.list}, kind = ${given.text}), hold, hold, hold, rest, rest, rest, rest, rest }
      pitch ${legato(given.pitch, given["legato pitch"])} bite ${legato(given.parameter, given["legato value"])}
      wave { ${given.wave} } velocity ${given.velocity} gate ${given.gate} offset ${given.offset}
      gain { ${given["note gain"]} } pan ${given["note pan"]} -> hall ${given.send} } }
    block ${name} { route -> lag; sidechain key; matrix 1 {
      select ${name}_note gain { ${given["bus gain"]} } pan ${given["bus pan"]}
      select thump gain 0 -> key ${given["key level"]} } }`;
}

/** Plays the blocks with these names, far enough apart for one to be played from the recording of another. */
export function main(names: string[]): string {
  return `block main { tempo 480; bus hall -> lag; matrix 1 { select [ ${names.join(" . . . ")} ] } }`;
}
