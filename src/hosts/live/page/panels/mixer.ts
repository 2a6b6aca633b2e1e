// Solo and mute, for each instrument, block and bus. It is also the picture's legend.

import { colourOf } from "../../../../tools/plot/shapes.js";
import type { OpenedSong } from "../../../player/jobs.js";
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

  draw(song: OpenedSong | undefined): void {
    const arrangement = song?.arrangement;
    const instruments = arrangement?.notes.names.slice(0, MOST_STRIPS) ?? [];
    const blocks = arrangement?.blocks.names.slice(1, MOST_STRIPS) ?? [];
    // A solo must stay in reach, to be ended.
    const idle = song?.solo.filter((name) => !instruments.includes(name) && !blocks.includes(name)) ?? [];
    const buses = song?.buses.slice(0, MOST_STRIPS) ?? [];
    const shown = JSON.stringify([instruments, blocks, buses, idle, currentTheme()]);
    if (shown === this.shown) return;
    this.shown = shown;
    const colours = instruments.map((_, ink) => colourOf(ink, currentTheme()));
    part("ul", "mixer").replaceChildren(
      ...instruments.map((name, ink) => this.strip(name, "instrument", colours[ink])),
      ...buses.map((name) => this.strip(name, "bus")),
      ...blocks.map((name) => this.strip(name, "block")),
      ...idle.map((name) => this.strip(name, "idle")),
    );
  }

  private strip(name: string, kind: "instrument" | "block" | "bus" | "idle", colour?: string): HTMLLIElement {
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
    const title = kind === "idle" ? `${name} plays no notes now` : `${kind} ${name}`;
    const label = make("span", { title }, name);
    // A bus has only what is sent to it, so it can't be heard alone.
    const solo = kind === "bus" ? [] : [toggle("Solo", this.solo)];
    return make("li", { className: kind }, swatch, label, ...solo, toggle("Mute", this.mute));
  }
}
