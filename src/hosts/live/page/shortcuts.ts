// The keys that work across the whole page. The picture, the piano and the editor have more of their own.
import { isTyping, onClick, part } from "./dom.js";

export type Commands = Record<"playOrPause" | "stop" | "save" | "format" | "definition", () => unknown>;

function commandFor(event: KeyboardEvent): keyof Commands | undefined {
  const { key, code, ctrlKey, metaKey, altKey, shiftKey, target } = event;
  if ((ctrlKey || metaKey) && !altKey) {
    if (key === "Enter") return "playOrPause";
    if (key === ".") return "stop";
    return key.toLowerCase() === "s" || (code === "KeyS" && !/^[ -~]$/.test(key)) ? "save" : undefined;
  }
  if (altKey && shiftKey && code === "KeyF") return "format";
  if (key === "F12") return "definition";
  const isPressable = target instanceof Element && target.matches("button, [type=checkbox]");
  return key === " " && !isTyping(event) && !isPressable ? "playOrPause" : undefined;
}

export function setUpShortcuts(commands: Commands): void {
  const help = part("dialog", "help");
  onClick("show-help", () => help.showModal());
  const handle = (event: KeyboardEvent): void => {
    const command = commandFor(event);
    if (command === undefined) return;
    event.preventDefault();
    event.stopPropagation();
    if (!event.repeat) commands[command]();
  };
  addEventListener("keydown", handle, { capture: true });
  // After a click, Space should play, and not press that button again.
  addEventListener("click", ({ detail, target }) => {
    if (detail > 0 && target instanceof Element) target.closest("button")?.blur();
  });
  // The page's policy lets no form be sent, so the dialogs close themselves.
  for (const button of document.querySelectorAll<HTMLButtonElement>("dialog button[value]")) {
    button.addEventListener("click", () => button.closest("dialog")?.close(button.value));
  }
}
