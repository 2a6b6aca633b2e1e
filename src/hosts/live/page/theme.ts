// Light or dark: the system's choice, until the user makes another.
import type { Theme } from "../../../tools/plot/shapes.js";
import { onClick } from "./dom.js";
import { lasting } from "./stores/webStorage.js";

export function currentTheme(): Theme {
  return document.documentElement.dataset.theme === "dark" ? "dark" : "light";
}

export function setUpTheme(changed: () => void): void {
  const prefersDark = matchMedia("(prefers-color-scheme: dark)");
  const systemTheme = (): Theme => (prefersDark.matches ? "dark" : "light");
  const apply = (theme: string): void => {
    document.documentElement.dataset.theme = theme;
    changed();
  };
  const applyStored = (): void => apply(lasting.read("theme") ?? systemTheme());
  onClick("theme", () => {
    const other = currentTheme() === "dark" ? "light" : "dark";
    lasting.write("theme", other === systemTheme() ? undefined : other);
    apply(other);
  });
  prefersDark.addEventListener("change", applyStored);
  applyStored();
}
