// What all the checking of one song shares.

import type { Message } from "../diagnostics/diagnostic.js";
import type { Span } from "../diagnostics/source.js";
import { LIMITS } from "../limits.js";
import { treeTooDeep } from "../syntax/messages/syntax.js";
import { Classes } from "./classes.js";
import { Constants } from "./constants.js";
import type { Facts } from "./facts.js";
import { Functions } from "./functions.js";
import { Globals } from "./globals.js";
import type { ParsedFiles } from "./includes.js";
import { tooMuchToCheck } from "./messages/functions.js";
import { listsTooDeep } from "./messages/types.js";
import { Origins } from "./origins.js";
import { LimitPassed, Problems } from "./problems.js";
import type { Expression, Type } from "./program.js";
import { SymbolTables } from "./symbolTables.js";
import { coreOf } from "./types.js";

export class Checker {
  readonly problems: Problems = new Problems();
  readonly globals: Globals;
  readonly symbolTables: SymbolTables = new SymbolTables(this);
  readonly classes: Classes = new Classes(this);
  readonly functions: Functions = new Functions(this);
  readonly constants: Constants = new Constants(this);
  readonly origins: Origins = new Origins(this);
  /** For each expression that evidently moves, or is a list of something that does: the slide or side-chain behind it. */
  readonly movers: Map<Expression, Expression> = new Map();
  /** Checks that wait until every class has been through, in the order they were met. */
  readonly postponed: (() => void)[] = [];
  /** Checks of types that were still open. They come after the postponed ones, which may settle a parameter's type. */
  readonly unsettled: (() => void)[] = [];
  /** How far down the current node is, through calls too, and the most that has been. */
  depth: number = 0;
  deepest: number = 0;
  private spent: number = 0;
  /** A limit that is passed in the prelude's text is reported here. */
  private lastInSong: Span | undefined;
  private readonly doubtfulNames: Set<string>;

  constructor(
    private readonly files: ParsedFiles,
    readonly facts: Facts | undefined,
  ) {
    this.globals = new Globals(files.definitions, this.problems);
    this.doubtfulNames = new Set(files.trees.flatMap(({ skippedNames }) => skippedNames));
  }

  /** Whether text that was lost to an earlier error may have defined the name. */
  mayBeDefined(name: string): boolean {
    return name === "" || this.files.isIncomplete || this.doubtfulNames.has(name);
  }

  /** A statement that has been refused would have defined the name. */
  doubt(name: string): void {
    this.doubtfulNames.add(name);
  }

  /** Counts work, so that no song can make the analysis run on. */
  spend(nodes: number, span: Span): void {
    if (!span.source.isPrelude) this.lastInSong = span;
    this.spent += nodes;
    if (this.spent > LIMITS.checkedNodes) this.refuse(tooMuchToCheck(), span);
  }

  /** Refuses a type of too many lists inside one another. */
  withinLimit(type: Type, span: Span): Type {
    if (coreOf(type).depth > LIMITS.syntaxDepth) this.refuse(listsTooDeep(), span);
    return type;
  }

  private refuse(message: Message, span: Span): never {
    throw new LimitPassed({ message, span: span.source.isPrelude ? (this.lastInSong ?? span) : span });
  }

  /** Goes down some levels. The caller comes back up by lowering `depth`. */
  descend(levels: number, span: Span): void {
    this.spend(1, span);
    this.depth += levels;
    this.deepest = Math.max(this.deepest, this.depth);
    if (this.depth > LIMITS.treeDepth) this.refuse(treeTooDeep(), span);
  }
}
