import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { beforeAll, describe, expect, test } from "vitest";
import oniguruma from "vscode-oniguruma";
import textMate from "vscode-textmate";

let grammar: textMate.IGrammar;

beforeAll(async () => {
  await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")));
  const [contributed] = JSON.parse(readFileSync("editors/vscode/package.json", "utf8")).contributes.grammars;
  const registry = new textMate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => JSON.parse(readFileSync(`editors/vscode/${contributed.path}`, "utf8")),
  });
  grammar = await registry.loadGrammar(contributed.scopeName);
});

/** The pieces of the text whose innermost scope starts with `scope`. */
function scoped(text, scope) {
  let state = textMate.INITIAL;
  return text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens
      .filter((token) => token.scopes.at(-1).startsWith(scope))
      .map((token) => line.slice(token.startIndex, token.endIndex));
  });
}

describe("the TextMate grammar", () => {
  test.each([
    ["instrument søjle : base {", "entity.name.type", ["søjle"]],
    ["instrument søjle : base {", "entity.other.inherited-class", ["base"]],
    ["function cube(x) = sin(x);", "entity.name.function", ["cube", "sin"]],
    ["p = [ C3 F#2 Hb10 ] + xC3;", "constant.other.pitch", ["C3", "F#2", "Hb10"]],
    ["x = 1. + .5 * 1e-3 + y2;", "constant.numeric", ["1.", ".5", "1e-3"]],
    ['x = [ a " . - -3 .5 " "s" [b_c _ "]];', "constant.language.control", ['"', ".", "-", '"', "_", '"']],
    ['x = [ " "s" " ]; addwave w "a\\b // c";', "string", ['"s"', '"a\\b // c"']],
    ["x = xs[i - 1];", "constant.language.control", []],
    ["tail = 1; tail 0.3; output tail;", "keyword.other", ["tail", "output"]],
    ["step = 2; for (i = 1 to n step -1) x = step;", "keyword.control", ["for", "to", "step"]],
    [
      "bus = 1; bus hall -> echo; sidechain k; swing(x); swing 0.6; meter 7/8;",
      "keyword.other",
      ["bus", "sidechain", "swing", "meter"],
    ],
    ["x = if (swing and meter) sidechain:k else bus;", "keyword.other", ["sidechain"]],
    ["x = { 0~1, [ 2~~3 ] };", "keyword.operator", ["=", "~", "~~"]],
    ['x = [ (a ") | (- b) ]; y = 1;', "constant.language.control", ['"', "-"]],
    ["x = [ a | b ];", "punctuation.separator.bar", ["|"]],
    ["matrix 1 { tempo 90 select a -> hall 1 } route -> echo;", "entity.other.attribute-name.row", ["hall"]],
    ["x = [ 1 2\n}\nblock main", "storage.type", ["block"]],
  ])("in %j finds %s", (text, scope, expected) => {
    expect(scoped(text, scope)).toEqual(expected);
  });

  test.each(["1/8", "[ 1/6 1/12 ]", "{ 1/6, 1/12 }"])(
    "finds the rows of a matrix of %s, and no others",
    (subdivision) => {
      const text = `matrix ${subdivision}\n{\n select [ a ] gain { 1, 2 }\n cutoff [ 1 ]\n}\ncutoff [ 0 ] = 1;`;
      expect(scoped(text, "entity.other.attribute-name.row")).toEqual(["gain", "cutoff"]);
    },
  );
});
