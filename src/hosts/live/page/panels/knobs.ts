// The seed, and a control for each of `main`'s parameters.
import { formatPitch } from "../../../../syntax/pitch.js";
import type { Knob, Setting, SettingValue } from "../../../player/jobs.js";
import { formatNumber, parseNumber } from "../../../player/numberText.js";
import { make, onClick, part } from "../dom.js";
import type { Controls } from "../stores/songStore.js";

export class Knobs {
  private readonly seedField: HTMLInputElement = part("input", "seed");
  private readonly values: Map<string, Setting> = new Map();
  private shown: string = "";
  private validSeed: number = 0;

  constructor(private readonly changed: () => void) {
    this.seedField.addEventListener("input", () => {
      if (!this.seedField.validity.valid) return;
      this.validSeed = this.seedField.valueAsNumber;
      changed();
    });
    onClick("new-seed", () => {
      this.seed = 1 + Math.floor(Math.random() * 99_999);
      changed();
    });
  }

  get seed(): number {
    return this.validSeed;
  }

  set seed(seed: number) {
    this.validSeed = seed;
    this.seedField.valueAsNumber = seed;
  }

  get settings(): Setting[] {
    return [...this.values.values()];
  }

  reset({ seed, settings = [] }: Controls): void {
    this.seed = seed;
    this.values.clear();
    for (const setting of settings) this.values.set(setting.name, setting);
    this.shown = "";
    part("div", "knobs").replaceChildren();
  }

  /** Until the song has passed its checks, nothing is known of its parameters, and every setting is kept. */
  draw(knobs: readonly Knob[] | undefined): void {
    if (knobs === undefined) return;
    const shown = JSON.stringify(knobs);
    if (shown === this.shown) return;
    this.shown = shown;
    for (const { name, initial } of this.values.values()) {
      if (!knobs.some((knob) => knob.name === name && knob.initial === initial)) this.values.delete(name);
    }
    part("div", "knobs").replaceChildren(...knobs.map((knob) => this.row(knob)));
  }

  private row(knob: Knob): HTMLDivElement {
    const { name, initial } = knob;
    const undo = make("button", { className: "quiet", ariaLabel: `Reset ${name}`, title: "Back to the default" }, "↺");
    undo.disabled = !this.values.has(name);
    const set = (value: SettingValue): void => {
      if (value === initial) this.values.delete(name);
      else this.values.set(name, { name, initial, value });
      undo.disabled = value === initial;
      this.changed();
    };
    const controls = make("div", {}, ...this.controls(knob, this.values.get(name)?.value ?? initial, set));
    undo.onclick = () => {
      controls.replaceChildren(...this.controls(knob, initial, set));
      controls.querySelector<HTMLElement>("input, select")?.focus();
      set(initial);
    };
    return make("div", { className: "knob", title: knob.remark || name }, make("span", {}, name), controls, undo);
  }

  private controls(knob: Knob, value: SettingValue, set: (value: SettingValue) => void): HTMLElement[] {
    const ariaLabel = knob.name;
    if (knob.kind === "boolean") {
      const box = make("input", { type: "checkbox", ariaLabel, checked: value === true });
      box.onchange = () => set(box.checked);
      return [box];
    }
    if (knob.kind === "class") {
      const options = knob.choices.map((choice) => make("option", { selected: choice === value }, choice));
      const menu = make("select", { ariaLabel }, ...options);
      menu.onchange = () => set(menu.value);
      return [menu];
    }
    if (knob.kind === "text") {
      const field = make("input", { type: "text", ariaLabel, value: `${value}`, spellcheck: false });
      field.onchange = () => set(field.value);
      return [field];
    }
    const [min, max, step] = knob.range.map(String);
    const slider = make("input", { type: "range", ariaLabel, min, max, step, value: `${value}` });
    if (knob.kind === "pitch") {
      const name = make("output", {}, formatPitch(Number(value)));
      slider.oninput = () => {
        name.value = formatPitch(slider.valueAsNumber);
        set(slider.valueAsNumber);
      };
      return [slider, name];
    }
    const field = make("input", { type: "text", className: "number", ariaLabel: `Value of ${ariaLabel}` });
    const show = (number: number): void => {
      field.value = formatNumber(number);
      field.setCustomValidity("");
    };
    show(Number(value));
    slider.oninput = () => {
      show(slider.valueAsNumber);
      set(slider.valueAsNumber);
    };
    field.oninput = () => {
      const typed = parseNumber(field.value);
      field.setCustomValidity(typed === undefined ? "Write a number such as 400, 0.25 or 1/8." : "");
      if (typed === undefined) return;
      slider.valueAsNumber = typed;
      set(typed);
    };
    field.onchange = () => field.reportValidity();
    return [slider, field];
  }
}
