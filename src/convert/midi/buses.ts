// The buses for a file's reverb and chorus. One exists only if something is sent to it.
import { type Body, command, literal } from "../writer/code.js";
import type { Names } from "../writer/names.js";

export const EFFECTS = ["reverb", "chorus"] as const;
export type Effect = (typeof EFFECTS)[number];

const BUSES: Readonly<Record<Effect, { readonly name: string; readonly dsp: string }>> = {
  reverb: { name: "hall", dsp: "reverb(decay = 1.5, mix = 1)" },
  chorus: { name: "doubler", dsp: "chorus(mix = 1)" },
};

export class Buses {
  private readonly used: Map<Effect, string> = new Map();

  constructor(private readonly names: Names) {}

  /** The name of the row that sends to it. */
  rowFor(effect: Effect): string {
    const name = this.used.get(effect) ?? this.names.fresh(BUSES[effect].name);
    this.used.set(effect, name);
    return `-> ${name}`;
  }

  statements(): Body {
    return [...this.used].map(([effect, name]) => command(`bus ${name} ->`, literal(BUSES[effect].dsp)));
  }
}
