// The only way that the page makes elements. Text always goes in as text.

type Tags = HTMLElementTagNameMap;

/** The properties that may be set. Those that parse markup are left out. */
type Properties<Tag extends keyof Tags> = Partial<Omit<Tags[Tag], "innerHTML" | "outerHTML" | "style">>;

export function make<Tag extends keyof Tags>(
  tag: Tag,
  properties: Properties<Tag> = {},
  ...children: (Node | string)[]
): Tags[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** An element of index.html. */
export function part<Tag extends keyof Tags>(tag: Tag, id: string): Tags[Tag] {
  const element = document.querySelector<Tags[Tag]>(`${tag}#${id}`);
  if (element === null) throw new Error(`The page has no ${tag} called ${id}.`);
  return element;
}

export function onClick(id: string, action: () => unknown): HTMLButtonElement {
  const button = part("button", id);
  button.addEventListener("click", action);
  return button;
}

/** Leaves an element alone if it already says so, which spares the browser a layout on each frame. */
export function setText(element: HTMLElement, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

/** Whether a key press is meant as text, or for a dialog, and so not as a shortcut. */
export function isTyping(event: KeyboardEvent): boolean {
  const [target] = event.composedPath();
  const fields = "select, dialog *, input:not([type=range], [type=checkbox])";
  return target instanceof HTMLElement && (target.isContentEditable || target.matches(fields));
}

export function offerFile(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Runs the action once the calls have paused. */
export function debounced(milliseconds: number, action: () => unknown): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(action, milliseconds);
  };
}

/** Text in which what stands between backticks is shown as code. */
export function withCode(markedUp: string): (Node | string)[] {
  return markedUp.split(/`([^`]*)`/).map((text, index) => (index % 2 === 0 ? text : make("code", {}, text)));
}
