// The one printer of diagnostics.
import type { Diagnostic, Place, Severity } from "./diagnostic.js";

export interface PrintOptions {
  readonly colour: boolean;
}

type Paint = (style: string, text: string) => string;

const SEVERITY_STYLES: Readonly<Record<Severity, string>> = { error: "1;31", warning: "1;33", info: "1;36" };
const BOLD = "1";
const MARGIN = "1;34";
const HINT = "1;32";

/** Characters of a long line that are shown, and how many of them stand before the place. */
const SHOWN_CHARACTERS = 120;
const SHOWN_BEFORE = 60;
const TAB = "    ";

/** Makes visible whatever could steer a terminal: control characters, and those that reorder text. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu, (character) => {
    const code = character.charCodeAt(0);
    if (character === "\t") return TAB;
    return code < 0x20 ? String.fromCharCode(0x2400 + code) : "\ufffd";
  });
}

/** Terminal cells: none for a combining mark, two for East Asian characters and emoji. */
export function cellWidth(text: string): number {
  const wide =
    /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}\p{Emoji_Presentation}]/gu;
  const visible = text.replace(/[\p{Mn}\p{Me}\p{Cf}]/gu, "");
  return [...visible].length + (visible.match(wide)?.length ?? 0);
}

interface Marked {
  readonly text: string;
  readonly indent: number;
  readonly width: number;
}

function markedLine({ sourceLine = "", sourceColumn = 1, line, column, endLine, endColumn }: Place): Marked {
  const characters = [...sourceLine];
  const from = column - sourceColumn;
  const to = endLine === line ? endColumn - sourceColumn : characters.length;
  const first = characters.length > SHOWN_CHARACTERS ? Math.max(0, from - SHOWN_BEFORE) : 0;
  const last = Math.min(characters.length, first + SHOWN_CHARACTERS);
  const part = (start: number, end: number): string => printable(characters.slice(start, Math.min(end, last)).join(""));
  const before = (first > 0 ? "…" : "") + part(first, from);
  const text = before + part(from, last) + (last < characters.length ? "…" : "");
  return { text, indent: cellWidth(before), width: Math.max(1, cellWidth(part(from, to).trimEnd())) };
}

function location({ file, line, column }: Place): string {
  return `${printable(file)}:${line}:${column}`;
}

/**
 * `file:line:column: error: message`, the source line with the place marked, the other places that explain it,
 * and the hint. It doesn't end with a new line.
 */
export function formatDiagnostic(diagnostic: Diagnostic, { colour }: PrintOptions = { colour: false }): string {
  const paint: Paint = (style, text) => (colour ? `\x1b[${style}m${text}\x1b[0m` : text);
  const { severity, message, hint, labels } = diagnostic;
  const style = SEVERITY_STYLES[severity];
  const lines = [
    `${paint(BOLD, `${location(diagnostic)}:`)} ${paint(style, `${severity}:`)} ${paint(BOLD, printable(message))}`,
  ];
  const digits = Math.max(...[diagnostic, ...labels].map(({ line }) => String(line).length));
  const margin = (text: string, edge: string = "|"): string => paint(MARGIN, ` ${text.padStart(digits)} ${edge}`);

  let shown: (Place & Marked) | undefined;
  const mark = (place: Place, stroke: string, strokeStyle: string, remark: string): void => {
    const marked = markedLine(place);
    if (place.file !== (shown ?? diagnostic).file) lines.push(`${margin("", ">")} ${location(place)}`);
    const isShown = shown?.file === place.file && shown.line === place.line && shown.text === marked.text;
    if (!isShown) lines.push(`${margin(String(place.line))} ${marked.text}`.trimEnd());
    lines.push(`${margin("")} ${" ".repeat(marked.indent)}${paint(strokeStyle, stroke.repeat(marked.width) + remark)}`);
    shown = { ...place, ...marked };
  };
  if (diagnostic.sourceLine !== undefined && severity !== "info") mark(diagnostic, "^", style, "");
  for (const label of labels) mark(label, "-", MARGIN, ` ${printable(label.message)}`);
  if (hint !== undefined) lines.push(`${margin("", "=")} ${paint(HINT, "hint:")} ${printable(hint)}`);
  return lines.join("\n");
}
