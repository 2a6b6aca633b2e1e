// Faults of what is rendered, and of the blocks in it.
import type { CheckedClass, ClassKind } from "../../analysis/program.js";
import type { Message } from "../../diagnostics/diagnostic.js";
import { error, quoted, warning } from "../../diagnostics/message.js";
import { suggestion } from "../../runtime/messages/evaluation.js";

const withArticle = (kind: ClassKind): string => (kind === "instrument" ? "an instrument" : `a ${kind}`);

export function noMain(blocks: readonly string[]): Message {
  const hint =
    blocks.length === 0
      ? "a piece starts at `block main { tempo 120; matrix 1/4 { … } }`"
      : `add one, or render another block with \`--block ${blocks[0]}\``;
  return error("no-main", "there is no block called `main`", hint);
}

export function nothingToRender(kind: ClassKind, name: string, known: readonly string[]): Message {
  return error("unknown-class", `there is no ${kind} called \`${name}\``, suggestion(name, known, `${kind}s`));
}

export function wrongKindToRender(kind: ClassKind, found: CheckedClass): Message {
  const hint = found.kind === "dsp" ? undefined : `\`--${found.kind} ${found.name}\` renders it`;
  return error("wrong-kind", `\`${found.name}\` is ${withArticle(found.kind)}, not ${withArticle(kind)}`, hint);
}

export function unreadableSetting(name: string, wanted: string, written: string, hint?: string): Message {
  return error("bad-setting", `parameter \`${name}\` takes ${wanted}, but was set to ${quoted(written)}`, hint);
}

export function noTempo(): Message {
  return error("no-tempo", "`main` has a matrix but sets no tempo", "begin it with `tempo 120;`");
}

export function blockAlwaysCut(name: string, passLength: number, longestGiven: number): Message {
  const [needed, given] = [passLength, longestGiven].map((wholeNotes) => Number(wholeNotes.toPrecision(4)));
  const hint = `in whole notes, a pass lasts ${needed} and gets ${given}: hold the block with \`-\`, or use a longer subdivision`;
  return warning("block-cut", `block \`${name}\` is always cut before the end of its first pass`, hint);
}
