// General MIDI's programs and drums, played by the prelude.
import { type Body, command, comment, literal } from "../writer/code.js";
import type { Names } from "../writer/names.js";
import type { Voice } from "./bars.js";
import type { MidiNote } from "./channel.js";
import { isHiHat, type Sound, soundOfDrum, soundOfProgram } from "./generalMidi.js";
import { row, significant } from "./rows.js";
import { numbered, type Sounds } from "./sounds.js";

interface Used {
  readonly voice: Voice;
  readonly sound: Sound;
  readonly kind: string;
  readonly numbers: Set<number>;
}

export class PreludeSounds implements Sounds {
  readonly isBank: boolean = false;
  readonly room: number = 2;
  /** By the sound's name and instrument. */
  private readonly used: Map<string, Used> = new Map();

  constructor(
    private readonly names: Names,
    private readonly leftOut: Set<string>,
    /** Given only for a file that DIMHCS wrote. */
    private readonly trackNames: readonly (string | undefined)[],
  ) {}

  voiceOf({ isDrum, key, bank, program, track }: MidiNote): Voice {
    const sound = isDrum ? soundOfDrum(key, this.trackNames[track]) : soundOfProgram(program);
    const used = this.used.get(sound.name + sound.instrument) ?? {
      voice: {
        instrument: this.names.fresh(sound.name),
        rows: isDrum && isHiHat(key) ? { choke_group: row(["1"]) } : undefined,
      },
      sound,
      kind: isDrum ? "drum" : "program",
      numbers: new Set(),
    };
    this.used.set(sound.name + sound.instrument, used);
    used.numbers.add(isDrum ? key : program + 1);
    if (bank > 0 && !isDrum) this.leftOut.add("bank select");
    return used.voice;
  }

  /** The prelude's levels follow the velocity, and General MIDI's its square. */
  velocityOf({ velocity }: MidiNote): number {
    return significant((velocity / 127) ** 2);
  }

  ownSendOf(): number {
    return 0;
  }

  definitions(): Body {
    return [
      comment("The sounds. Put any instrument of the prelude, or one of your own, in their place."),
      ...[...this.used.values()].flatMap(({ voice, sound, kind, numbers }) => [
        command(`const ${voice.instrument} =`, literal(sound.instrument)),
        comment(numbered(kind, numbers), true),
      ]),
    ];
  }
}
