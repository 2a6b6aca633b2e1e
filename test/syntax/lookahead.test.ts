// Sentences are drawn from the grammar's own network of states, so a new rule is covered with no change here.
import {
  BailErrorStrategy,
  CommonToken,
  CommonTokenStream,
  DecisionState,
  ListTokenSource,
  RuleTransition,
} from "antlr4ng";
import fc from "fast-check";
import { expect, test } from "vitest";
import { DimhcsParser } from "../../src/generated/dimhcs/DimhcsParser.js";
import { FirstFitPrediction } from "../../src/syntax/songParser.js";

const ATN = DimhcsParser._ATN;
const nameOf = (type) => DimhcsParser.literalNames[type]?.slice(1, -1) ?? DimhcsParser.symbolicNames[type];
const textOf = (types) => types.map(nameOf).join(" ");

/** The fewest tokens that lead from each state to the end of its rule. */
const distances = new Map(ATN.ruleToStopState.map((state) => [state, 0]));
function distanceAlong(transition) {
  const from = (state) => distances.get(state) ?? Infinity;
  if (transition instanceof RuleTransition) return from(transition.target) + from(transition.followState);
  return from(transition.target) + (transition.isEpsilon ? 0 : 1);
}
for (let hasChanged = true; hasChanged; ) {
  hasChanged = false;
  for (const state of ATN.states.filter((state) => state && !ATN.ruleToStopState.includes(state))) {
    const least = Math.min(...state.transitions.map(distanceAlong));
    hasChanged ||= least < (distances.get(state) ?? Infinity);
    distances.set(state, least);
  }
}

/** The shortest way through a rule, but for a few detours and the ways that no sentence has yet taken. */
function sentence(rule, pick, taken, types = [], budget = { detours: 8 }, isOutermost = true) {
  for (let state = ATN.ruleToStartState[rule]; state !== ATN.ruleToStopState[rule]; ) {
    const { transitions } = state;
    const shortest = transitions.filter((each) => distanceAlong(each) === distances.get(state));
    const isDetour = transitions.length > shortest.length && pick(isOutermost ? 2 : 8) === 0 && budget.detours-- > 0;
    const untried = transitions.filter((each) => !taken.has(each));
    const choices = untried.length > 0 ? untried : isDetour ? transitions : shortest;
    const transition = choices[pick(choices.length)];
    taken.add(transition);
    if (transition instanceof RuleTransition) sentence(transition.ruleIndex, pick, taken, types, budget, false);
    else if (!transition.isEpsilon) types.push(transition.label.toArray()[pick(transition.label.length)]);
    // The builder asks for the `;` that the grammar leaves optional.
    if (transition.ruleIndex === DimhcsParser.RULE_simpleStatement)
      types.push(DimhcsParser.literalNames.indexOf("';'"));
    state = transition.followState ?? transition.target;
  }
  return types;
}

function treeOf(rule, types, Prediction) {
  const tokens = types.map((type) => CommonToken.fromType(type, nameOf(type)));
  const parser = new DimhcsParser(new CommonTokenStream(new ListTokenSource(tokens)));
  parser.removeErrorListeners();
  parser.errorHandler = new BailErrorStrategy();
  if (Prediction) parser.interpreter = new Prediction(parser, parser.atn, []);
  try {
    return parser[DimhcsParser.ruleNames[rule]]().toStringTree(parser);
  } catch {
    return "refused";
  }
}

/** More lookahead would read this as a call of a bare `?`, which is an error anyway. */
const ERRORS_EITHER_WAY = /\? \(/;

test("one token of lookahead gives the tree that ANTLR's own prediction gives", () => {
  const taken = new Set();
  fc.assert(
    fc.property(
      fc.noBias(fc.nat(DimhcsParser.ruleNames.length - 1)),
      fc.noShrink(fc.infiniteStream(fc.noBias(fc.nat()))),
      (rule, draws) => {
        const types = sentence(rule, (count) => draws.next().value % count, taken);
        const ours = treeOf(rule, types, FirstFitPrediction);
        if (ours !== "refused" || !ERRORS_EITHER_WAY.test(textOf(types))) {
          expect(ours, textOf(types)).toBe(treeOf(rule, types));
        }
      },
    ),
    { numRuns: 2000 },
  );
  const missed = ATN.states.filter(
    (state) => state instanceof DecisionState && !state.transitions.every((each) => taken.has(each)),
  );
  expect(missed.map(({ ruleIndex }) => DimhcsParser.ruleNames[ruleIndex])).toEqual([]);
});
