// Errors and warnings of Sample Generator programs, in the words of its manual.
import type { Message } from "../../diagnostics/diagnostic.js";
import { error } from "../../diagnostics/message.js";

export const HINTS = {
  sign: "a sign after an operator needs brackets: `a * (-b)`",
  strayElse: "no `;` goes before `else`",
  reserved: "a reserved word can't be declared as a name",
} as const;

export function typeMismatch(wantsTruth: boolean): Message {
  const [wanted, found] = wantsTruth ? ["a condition", "a number"] : ["a number", "a condition"];
  const hint = wantsTruth
    ? "comparisons that `and`, `or` or `not` joins need brackets: `(a < b) and (b < c)`"
    : undefined;
  return error("type-mismatch", `type mismatch: ${wanted} is needed here, not ${found}`, hint);
}

export function outputNeverAssigned(): Message {
  return error(
    "no-output",
    "the program's body never assigns to `Output`",
    "write `Output := 20000 * Sin(440 * Input)`",
  );
}

export function overflow(): Message {
  return error("overflow", "floating point overflow");
}

export function divisionByZero(): Message {
  return error("division-by-zero", "division by zero");
}

export function invalidOperation(what: string): Message {
  return error("invalid-operation", `invalid floating point operation: ${what}`);
}
