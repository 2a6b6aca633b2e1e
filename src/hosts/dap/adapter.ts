// Serves the debugger to an editor, by the Debug Adapter Protocol.
import { basename } from "node:path";
import {
  BreakpointEvent,
  ContinuedEvent,
  DebugSession,
  ExitedEvent,
  InitializedEvent,
  InvalidatedEvent,
  OutputEvent,
  Response,
  StoppedEvent,
  TerminatedEvent,
} from "@vscode/debugadapter";
import type { DebugProtocol } from "@vscode/debugprotocol";
import { type Diagnostic, DimhcsError } from "../../diagnostics/diagnostic.js";
import { formatDiagnostic } from "../../diagnostics/print.js";
import { lineOf, lineStart, type SourceFile, type Span } from "../../diagnostics/source.js";
import type { Breakpoint } from "../../tools/debug/breakpoints.js";
import { findCommand } from "../../tools/debug/commands.js";
import type { Debugger } from "../../tools/debug/debugger.js";
import { headline, Prompt } from "../../tools/debug/prompt.js";
import type { StepKind } from "../../tools/debug/stepping.js";
import type { Stop } from "../../tools/debug/stops.js";
import { EditorBreakpoints, lineWish, writtenWish } from "./breakpoints.js";
import { FIRST_THREAD, Inspector } from "./inspector.js";
import { type Launch, launch, Refused, wordsOf } from "./launch.js";

const CAPABILITIES: DebugProtocol.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsConditionalBreakpoints: true,
  supportsFunctionBreakpoints: true,
  supportsEvaluateForHovers: true,
  supportsSetVariable: true,
  supportsSetExpression: true,
  supportsExceptionInfoRequest: true,
  supportsTerminateRequest: true,
  exceptionBreakpointFilters: [{ filter: "clip", label: "Clipped samples", default: false }],
};

const REASONS: Readonly<Record<Breakpoint["kind"], string>> = {
  line: "breakpoint",
  call: "function breakpoint",
  start: "function breakpoint",
  condition: "data breakpoint",
  time: "breakpoint",
  clip: "exception",
};

/** In the console, a line that starts with this is a command of the prompt. */
const COMMAND_MARK = ">";
const MOVING_COMMANDS: readonly (string | undefined)[] = ["continue", "step", "next", "finish", "cycle", "restart"];

/** Gives the response's body. Each takes its own kind of arguments, which only the request's name vouches for. */
type Handler = (args: never) => object | undefined | Promise<object | undefined>;

class Adapter extends DebugSession {
  private core: Debugger | undefined;
  private prompt: Prompt | undefined;
  private inspector: Inspector | undefined;
  private settings: Launch;
  private isConfigured: boolean = false;
  private readonly breakpoints: EditorBreakpoints = new EditorBreakpoints((span) => this.locate(span));
  /** The prelude has no files, so an editor asks for its text by number. */
  private readonly preludeSources: SourceFile[] = [];
  /** Requests are answered in order, since some take a while and later ones rely on them. */
  private answered: Promise<void> = Promise.resolve();
  /** What must follow the response that is being made. */
  private afterResponse: (() => void) | undefined;

  constructor(private readonly defaults: Launch) {
    super();
    this.settings = defaults;
    this.setDebuggerLinesStartAt1(true);
    this.setDebuggerColumnsStartAt1(true);
  }

  private readonly handlers: Readonly<Record<string, Handler>> = {
    launch: (args: Launch) => this.launch(args),
    configurationDone: () => {
      this.isConfigured = true;
      return this.thenDo(() => this.begin());
    },
    setBreakpoints: ({ source, breakpoints = [] }: DebugProtocol.SetBreakpointsArguments) => {
      const wishes = breakpoints.map(({ line, column, condition }) => {
        const from = column === undefined ? 1 : this.convertClientColumnToDebugger(column);
        const path = source.path && this.convertClientPathToDebugger(source.path);
        const ofPrelude = this.preludeSources[(source.sourceReference ?? 0) - 1];
        const number = this.convertClientLineToDebugger(line);
        return ofPrelude
          ? writtenWish(`${ofPrelude.path}:${number}`, condition)
          : lineWish(path, number, from, condition);
      });
      return {
        breakpoints: this.breakpoints.replace(`file ${source.sourceReference || source.path}`, wishes, this.core),
      };
    },
    setFunctionBreakpoints: ({ breakpoints }: DebugProtocol.SetFunctionBreakpointsArguments) => {
      const wishes = breakpoints.map(({ name, condition }) => writtenWish(name, condition));
      return { breakpoints: this.breakpoints.replace("functions", wishes, this.core) };
    },
    setExceptionBreakpoints: ({ filters }: DebugProtocol.SetExceptionBreakpointsArguments) => {
      this.breakpoints.replace("exceptions", filters.includes("clip") ? [writtenWish("on clip")] : [], this.core);
      return undefined;
    },

    continue: () => ({ ...this.move((core) => core.resume()), allThreadsContinued: true }),
    next: (args: DebugProtocol.NextArguments) => this.step("next", args.threadId),
    stepIn: (args: DebugProtocol.StepInArguments) => this.step("step", args.threadId),
    stepOut: (args: DebugProtocol.StepOutArguments) => this.step("finish", args.threadId),
    pause: () => this.thenDo(() => this.core?.interrupt()),
    terminate: () => this.thenDo(() => this.end(0)),

    threads: () => ({ threads: this.inspector?.threads() ?? [{ id: FIRST_THREAD, name: "the piece" }] }),
    stackTrace: ({ threadId, startFrame = 0, levels }: DebugProtocol.StackTraceArguments) => {
      const all = this.stopped().stackFrames(threadId);
      const wanted = all.slice(startFrame, levels ? startFrame + levels : undefined);
      return {
        totalFrames: all.length,
        stackFrames: wanted.map(({ id, name, frame }) => ({ id, name, ...this.locate(frame.span) })),
      };
    },
    scopes: ({ frameId }: DebugProtocol.ScopesArguments) => ({ scopes: this.stopped().scopes(frameId) }),
    variables: (args: DebugProtocol.VariablesArguments) => ({ variables: this.stopped().variables(args) }),
    setVariable: (args: DebugProtocol.SetVariableArguments) => this.stopped().setVariable(args),
    setExpression: (args: DebugProtocol.SetExpressionArguments) => this.stopped().setExpression(args),
    evaluate: (args: DebugProtocol.EvaluateArguments) => this.evaluate(args),
    exceptionInfo: () => {
      const { diagnostics, remark } = this.launched().stop;
      const description = diagnostics.length > 0 ? wordsOf(new DimhcsError(diagnostics)) : remark;
      return { exceptionId: diagnostics[0]?.code ?? "clip", description, breakMode: "always" };
    },
    source: ({ sourceReference, source }: DebugProtocol.SourceArguments) => {
      const content = this.preludeSources[(source?.sourceReference ?? sourceReference) - 1]?.text;
      if (content === undefined) throw new Refused("there is no such source");
      return { content };
    },
  };

  protected override initializeRequest(response: DebugProtocol.InitializeResponse): void {
    response.body = CAPABILITIES;
    this.sendResponse(response);
    this.sendEvent(new InitializedEvent());
  }

  protected override dispatchRequest(request: DebugProtocol.Request): void {
    const { command } = request;
    if (command === "initialize")
      super.dispatchRequest({ ...request, arguments: { pathFormat: "path", ...request.arguments } });
    else
      this.answered = this.answered.then(() =>
        command === "disconnect" ? super.dispatchRequest(request) : this.answer(request),
      );
  }

  private async answer(request: DebugProtocol.Request): Promise<void> {
    const { command } = request;
    const response: DebugProtocol.Response = new Response(request);
    try {
      if (!Object.hasOwn(this.handlers, command)) throw new Refused(`there is no request called "${command}" here`);
      response.body = await this.handlers[command]((request.arguments ?? {}) as never);
    } catch (error) {
      response.success = false;
      response.message = wordsOf(error);
      response.body = {
        error: { id: 1, format: "{_words}", variables: { _words: response.message }, showUser: command === "launch" },
      };
    }
    this.sendResponse(response);
    const next = this.afterResponse;
    this.afterResponse = undefined;
    next?.();
  }

  private thenDo(action: () => void): undefined {
    this.afterResponse = action;
    return undefined;
  }

  private async launch(given: Launch): Promise<undefined> {
    if (this.core !== undefined) throw new Refused("a song has been launched already");
    this.settings = { ...this.defaults, ...given };
    try {
      this.core = await launch(this.settings, (line) => this.sendEvent(new OutputEvent(`${line}\n`, "stdout")));
    } catch (error) {
      if (!(error instanceof DimhcsError)) throw error;
      this.showProblems(error.diagnostics);
      throw new Refused(error.message);
    }
    const { core } = this;
    this.prompt = new Prompt(core);
    this.showProblems([...core.song.warnings, ...core.scoreErrors]);
    for (const breakpoint of this.breakpoints.placeAll(core))
      this.sendEvent(new BreakpointEvent("changed", breakpoint as never));
    return this.thenDo(() => this.begin());
  }

  /** Once the song is there and so are the breakpoints, whichever comes last. */
  private begin(): void {
    const { core, settings } = this;
    if (core === undefined || !this.isConfigured || core.isRunning || core.stop.reason !== "entry") return;
    if (settings.noDebug) core.remove(core.breakpoints.map(({ number }) => number));
    if (settings.stopOnEntry && !settings.noDebug) this.announce(core.stop);
    else this.follow(core.resume());
  }

  private launched(): Debugger {
    if (this.core === undefined) throw new Refused("no song has been launched");
    return this.core;
  }

  private stopped(): Inspector {
    this.launched();
    if (this.inspector === undefined) throw new Refused("the piece is not stopped");
    return this.inspector;
  }

  private move(run: (core: Debugger) => Promise<Stop>): object {
    const core = this.launched();
    this.stopped();
    this.thenDo(() => (core.isOver ? this.end(1) : this.follow(run(core))));
    return {};
  }

  private step(kind: StepKind, thread: number): object {
    const [frame] = this.stopped().stackOf(thread ?? FIRST_THREAD);
    return this.move((core) => (frame === undefined ? core.resume() : core.step(kind, frame)));
  }

  private follow(run: Promise<Stop | undefined>): void {
    this.inspector = undefined;
    run.then(
      (stop) => this.announce(stop ?? this.launched().stop),
      (error) => {
        this.sendEvent(new OutputEvent(`${wordsOf(error)}\n`, "stderr"));
        this.announce(this.launched().stop);
      },
    );
  }

  private announce(stop: Stop): void {
    const core = this.launched();
    const { reason, breakpoints, diagnostics } = stop;
    this.showProblems(diagnostics);
    if (reason === "end" || (reason === "error" && this.settings.noDebug)) {
      this.end(reason === "end" ? 0 : 1);
      return;
    }
    this.inspector = new Inspector(core);
    const why = reason === "error" ? "exception" : reason === "breakpoint" ? REASONS[breakpoints[0].kind] : reason;
    const event: DebugProtocol.StoppedEvent = new StoppedEvent(
      why,
      FIRST_THREAD,
      diagnostics[0]?.message ?? stop.remark,
    );
    event.body.description = headline(stop, core.song.world.sampleRate);
    event.body.allThreadsStopped = true;
    event.body.hitBreakpointIds = this.breakpoints.idsOf(breakpoints.map(({ number }) => number));
    this.sendEvent(event);
  }

  private end(status: number): void {
    this.sendEvent(new ExitedEvent(status));
    this.sendEvent(new TerminatedEvent());
  }

  private async evaluate(args: DebugProtocol.EvaluateArguments): Promise<DebugProtocol.EvaluateResponse["body"]> {
    const inspector = this.stopped();
    const text = args.expression.trim();
    if (args.context === "repl" && text.startsWith(COMMAND_MARK)) return this.command(text.slice(1).trim());
    const { value, isChange, ...presented } = await inspector.evaluate(args);
    if (isChange) this.thenDo(() => this.sendEvent(new InvalidatedEvent(["variables"])));
    return { ...presented, result: value };
  }

  private async command(line: string): Promise<DebugProtocol.EvaluateResponse["body"]> {
    const prompt = this.prompt as Prompt;
    const name = findCommand(line.split(/\s/)[0]);
    if (name === "quit") this.thenDo(() => this.end(0));
    if (name === "set") this.thenDo(() => this.sendEvent(new InvalidatedEvent(["variables"])));
    if (!MOVING_COMMANDS.includes(name))
      return { result: (await prompt.run(line)).lines.join("\n"), variablesReference: 0 };
    this.thenDo(() => {
      this.sendEvent(new ContinuedEvent(FIRST_THREAD, true));
      this.follow(prompt.run(line).then(({ stop }) => stop));
    });
    return { result: "", variablesReference: 0 };
  }

  private showProblems(diagnostics: readonly Diagnostic[]): void {
    for (const each of diagnostics) this.sendEvent(new OutputEvent(`${formatDiagnostic(each).trimEnd()}\n`, "stderr"));
  }

  private locate({ source, start }: Span): { source: DebugProtocol.Source; line: number; column: number } {
    const line = lineOf(source, start);
    const position = {
      line: this.convertDebuggerLineToClient(line),
      column: this.convertDebuggerColumnToClient(start - lineStart(source, line) + 1),
    };
    const { path, isPrelude } = source;
    if (!isPrelude)
      return { ...position, source: { name: basename(path), path: this.convertDebuggerPathToClient(path) } };
    if (!this.preludeSources.includes(source)) this.preludeSources.push(source);
    return { ...position, source: { name: path, sourceReference: this.preludeSources.indexOf(source) + 1 } };
  }
}

/** Never resolves: the process ends when the editor disconnects. A launch request's settings replace `defaults`. */
export function serve(input: NodeJS.ReadableStream, output: NodeJS.WritableStream, defaults: Launch): Promise<never> {
  new Adapter(defaults).start(input, output);
  return new Promise(() => undefined);
}
