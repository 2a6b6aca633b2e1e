// Calls between the page and a worker, in both directions, as promises.
import { type Diagnostic, DimhcsError } from "../../diagnostics/diagnostic.js";

export type Methods<Service> = { [Name in keyof Service]: (...values: never[]) => unknown };

type Message =
  | { readonly call: number; readonly method: string; readonly values: unknown[] }
  | { readonly reply: number; readonly result: unknown }
  | { readonly reply: number; readonly error: SentError };

interface SentError {
  readonly message: string;
  readonly code?: string;
  readonly diagnostics?: readonly Diagnostic[];
}

/** What a worker and its own global scope have in common. */
export interface Port {
  postMessage(message: unknown): void;
  addEventListener(type: "message", listener: (event: MessageEvent) => void): void;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

function sentErrorOf(error: unknown): SentError {
  const code = error instanceof Error && "code" in error ? String(error.code) : undefined;
  return { message: messageOf(error), code, diagnostics: error instanceof DimhcsError ? error.diagnostics : undefined };
}

function errorOf({ message, code, diagnostics }: SentError): Error {
  return diagnostics === undefined ? Object.assign(new Error(message), { code }) : new DimhcsError(diagnostics);
}

export class Remote<Theirs extends Methods<Theirs>> {
  private readonly waiting: Map<number, { resolve(result: unknown): void; reject(error: Error): void }> = new Map();
  private calls: number = 0;
  private ended: Error | undefined;

  /** The other side may call the methods of `ours`. */
  constructor(
    private readonly port: Port,
    private readonly ours: object,
  ) {
    port.addEventListener("message", ({ data }) => this.receive(data));
  }

  call<Name extends keyof Theirs & string>(
    method: Name,
    ...values: Parameters<Theirs[Name]>
  ): Promise<Awaited<ReturnType<Theirs[Name]>>> {
    if (this.ended !== undefined) return Promise.reject(this.ended);
    return new Promise((resolve, reject) => {
      this.waiting.set(++this.calls, { resolve, reject });
      this.port.postMessage({ call: this.calls, method, values });
    });
  }

  /** Fails the calls that are waiting, and all later ones. */
  protected end(reason: Error): void {
    this.ended ??= reason;
    for (const { reject } of this.waiting.values()) reject(reason);
    this.waiting.clear();
  }

  private async receive(message: Message): Promise<void> {
    if ("reply" in message) {
      const caller = this.waiting.get(message.reply);
      this.waiting.delete(message.reply);
      if ("error" in message) caller?.reject(errorOf(message.error));
      else caller?.resolve(message.result);
      return;
    }
    try {
      const result: unknown = await Reflect.get(this.ours, message.method).apply(this.ours, message.values);
      this.port.postMessage({ reply: message.call, result });
    } catch (error) {
      this.port.postMessage({ reply: message.call, error: sentErrorOf(error) });
    }
  }
}
