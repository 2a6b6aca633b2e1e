// An SFZ's text, from its comments, `#define` and `#include` to its headers and their opcodes.
import { AudioFileError } from "../../error.js";
import { BANK_LIMITS } from "../limits.js";

export interface Opcode {
  readonly name: string;
  readonly value: string;
  /** As a message has it: "line 3", or "line 3 of `keys.sfzh`". */
  readonly place: string;
}

export interface Section {
  readonly header: string;
  readonly opcodes: Opcode[];
}

export interface TextFile {
  /** The same for every name of one file. */
  readonly identity: string;
  readonly bytes: Uint8Array;
}

/** Finds a file by a path from the folder of the SFZ, or gives the reason why it can't. */
export type FindText = (path: string) => Promise<TextFile | string>;

const COMMENT = /\/\/[^\n]*|\/\*[\s\S]*?(?:\*\/|$)/g;
const DIRECTIVE = /#include\s*"([^"]*)"|#define\s+(\$\w+)\s+([^#]*)/;
/** A header, or an opcode's name. A value may have spaces in it, and runs up to the next of these. */
const HEADER_OR_NAME = /<\s*(\w+)\s*>|(?<![^\s>])([a-z_$][\w$]*)[ \t]*=/gi;
const LONGEST_VARIABLE = 64;

function decode(bytes: Uint8Array): string {
  const mark = (bytes[0] << 8) | bytes[1];
  if (mark === 0xfffe || mark === 0xfeff)
    return new TextDecoder(mark === 0xfffe ? "utf-16le" : "utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

export class SfzText {
  readonly sections: Section[] = [];
  /** The place of the first text that is no header and no opcode, and that text. */
  stray: Omit<Opcode, "name"> | undefined;
  private readonly variables: Map<string, string> = new Map();
  private readonly open: string[] = [];
  private includes: number = 0;
  private charactersLeft: number = BANK_LIMITS.descriptionBytes;

  constructor(private readonly find: FindText) {}

  /** `path` is absent for the SFZ itself. Rejects with an `AudioFileError`. */
  async read({ identity, bytes }: TextFile, path?: string): Promise<void> {
    this.spend(bytes.length);
    const text = decode(bytes).replace(/\r\n?/g, "\n");
    if (text.includes("\0"))
      throw new AudioFileError(`${path === undefined ? "it" : `\`${path}\``} is not an SFZ's text`);
    this.open.push(identity);
    const lines = text.replace(COMMENT, (comment) => ` ${comment.replace(/[^\n]+/g, "")}`).split("\n");
    for (const [index, line] of lines.entries()) {
      const place = `line ${index + 1}${path === undefined ? "" : ` of \`${path}\``}`;
      let rest = line;
      for (let found = DIRECTIVE.exec(rest); found !== null; found = DIRECTIVE.exec(rest)) {
        const [whole, included, variable, value] = found;
        this.readOpcodes(rest.slice(0, found.index), place);
        rest = rest.slice(found.index + whole.length);
        if (included !== undefined) await this.include(this.expand(included), place);
        else {
          const end = value.search(HEADER_OR_NAME);
          this.variables.set(variable, this.expand(end > 0 ? value.slice(0, end) : value).trim());
          if (end > 0) rest = value.slice(end) + rest;
        }
      }
      this.readOpcodes(rest, place);
    }
    this.open.pop();
  }

  private spend(characters: number): void {
    this.charactersLeft -= characters;
    if (this.charactersLeft >= 0) return;
    const megabytes = BANK_LIMITS.descriptionBytes / 2 ** 20;
    throw new AudioFileError(`with all that it includes and defines, its text is over the limit of ${megabytes} MB`);
  }

  /** Of two names that fit, the longer counts: `$KEY` and `$KEY_LOW` can both be defined. */
  private expand(text: string): string {
    return text.replace(/\$\w+/g, (word) => {
      for (let length = Math.min(word.length, LONGEST_VARIABLE); length > 1; length--) {
        const value = this.variables.get(word.slice(0, length));
        if (value === undefined) continue;
        this.spend(value.length);
        return value + word.slice(length);
      }
      return word;
    });
  }

  private async include(path: string, place: string): Promise<void> {
    const fault = (problem: string): AudioFileError => new AudioFileError(`${place} includes \`${path}\`, ${problem}`);
    if (++this.includes > BANK_LIMITS.includes) throw fault(`past the limit of ${BANK_LIMITS.includes} includes`);
    if (this.open.length > BANK_LIMITS.includeDepth) throw fault(`more than ${BANK_LIMITS.includeDepth} files deep`);
    const file = await this.find(path);
    if (typeof file === "string") throw fault(`and ${file}`);
    if (this.open.includes(file.identity)) throw fault("so that the file includes itself");
    await this.read(file, path);
  }

  private readOpcodes(written: string, place: string): void {
    const text = this.expand(written);
    const marks = [...text.matchAll(HEADER_OR_NAME)];
    const noteStray = (value: string): void => {
      if (value !== "") this.stray ??= { value, place };
    };
    noteStray(text.slice(0, marks[0]?.index).trim());
    for (const [index, { 0: whole, 1: header, 2: name, index: at }] of marks.entries()) {
      const value = text.slice(at + whole.length, marks[index + 1]?.index).trim();
      const section = this.sections.at(-1);
      if (header !== undefined) {
        this.sections.push({ header: header.toLowerCase(), opcodes: [] });
        noteStray(value);
      } else if (section === undefined) noteStray(whole + value);
      else section.opcodes.push({ name: name.toLowerCase(), value, place });
    }
  }
}
