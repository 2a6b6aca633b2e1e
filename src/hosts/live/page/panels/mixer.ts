// Solo and mute, for each instrument and block. It is also the picture's legend.
import type { Arrangement } from "../../../../tools/plot/arrangement.js";
import { colourOf } from "../../../../tools/plot/shapes.js";
import { make, part } from "../dom.js";
import { currentTheme } from "../theme.js";

const MOST_STRIPS: number = 100;

export class Mixer {
  readonly solo: Set<string> = new Set();
  readonly mute: Set<string> = new Set();
  private shown: string = "";

  constructor(private readonly changed: () => void) {}

  reset(): void {
    this.solo.clear();
    this.mute.clear();
    this.shown = "";
  }

  draw(arrangement: Arrangement | undefined): void {
    const instruments = arrangement?.notes.names.slice(0, MOST_STRIPS) ?? [];
    const blocks = arrangement?.blocks.names.slice(1, MOST_STRIPS) ?? [];
    const shown = JSON.stringify([instruments, blocks, currentTheme()]);
    if (shown === this.shown) return;
    this.shown = shown;
    const colours = instruments.map((_, ink) => colourOf(ink, currentTheme()));
    part("ul", "mixer").replaceChildren(
      ...instruments.map((name, ink) => this.strip(name, colours[ink])),
      ...blocks.map((name) => this.strip(name, undefined)),
    );
  }

  private strip(name: string, colour: string | undefined): HTMLLIElement {
    const swatch = make("i", { className: "swatch" });
    if (colour !== undefined) swatch.style.background = colour;
    const toggle = (verb: "Solo" | "Mute", names: Set<string>): HTMLButtonElement => {
      const label = `${verb} ${name}`;
      const button = make("button", { className: verb.toLowerCase(), ariaLabel: label, title: label }, verb[0]);
      button.ariaPressed = `${names.has(name)}`;
      button.onclick = () => {
        if (!names.delete(name)) names.add(name);
        button.ariaPressed = `${names.has(name)}`;
        this.changed();
      };
      return button;
    };
    const [className, title] = colour === undefined ? ["block", `block ${name}`] : ["", `instrument ${name}`];
    const label = make("span", { title }, name);
    return make("li", { className }, swatch, label, toggle("Solo", this.solo), toggle("Mute", this.mute));
  }
}
