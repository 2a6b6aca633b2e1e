// Short messages in the corner of the page.
import { messageOf } from "../../player/remote.js";
import { make, part, withCode } from "./dom.js";

const PASSING_MILLISECONDS: number = 4000;

export interface Notice {
  say(text: string): void;
  close(): void;
}

interface Action {
  readonly label: string;
  run(): unknown;
}

export interface NoticeOptions {
  readonly isError?: boolean;
  /** A notice with an action, or about an error, stays until it is dismissed. */
  readonly action?: Action | readonly Action[];
  readonly dismissed?: () => void;
}

export function notify(text: string, { isError = false, action, dismissed }: NoticeOptions = {}): Notice {
  const words = make("span", {}, ...withCode(text));
  const notice = make("div", { className: isError ? "notice error" : "notice" }, words);
  const close = (): void => notice.remove();
  const dismiss = (): void => {
    close();
    dismissed?.();
  };
  for (const { label, run } of [action ?? []].flat()) notice.append(make("button", { onclick: run }, label));
  if (action === undefined && !isError) setTimeout(close, PASSING_MILLISECONDS);
  else notice.append(make("button", { className: "quiet", ariaLabel: "Dismiss", onclick: dismiss }, "×"));
  const notices = part("div", "notices");
  for (const earlier of [...notices.children]) {
    if (action === undefined && earlier.firstChild?.textContent === words.textContent) earlier.remove();
  }
  notices.append(notice);
  return { say: (next) => words.replaceChildren(next), close };
}

/** Runs something that the user asked for, and says why if it fails. */
export async function attempt(failure: string, action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    notify(`${failure}: ${messageOf(error)}`, { isError: true });
  }
}
