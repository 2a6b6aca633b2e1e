// Which builder visits each rule of the grammar. A rule that isn't named here counts as a statement's, so a new one
// fails the type check until a builder has a method for it.
import type { AbstractParseTreeVisitor } from "antlr4ng";
import type { DimhcsVisitor } from "../generated/dimhcs/DimhcsVisitor.js";

type DefinitionRule = "Include" | "Constant" | "FunctionDefinition" | "ClassDefinition";

type ExpressionRule =
  | ("Choice" | "Logic" | "Negation" | "Comparison" | "Slide" | "Sum" | "Product" | "Power" | "Signed")
  | ("Primary" | "Atom" | "Group" | "Random" | "ExpressionList" | "ShortList" | "Split");

/** The parser hands these to a builder as it finishes them. Each only chooses among other rules. */
type Choice = "Program" | "Definition" | "Statement" | "Expression";

/** These make no node of their own kind: the rule around them reads them. */
type Part =
  | ("Parameter" | "Members" | "Section" | "Matrix" | "Rows" | "Row")
  | ("Assignment" | "AssignOperator" | "Suffix" | "ArgumentList" | "Argument" | "Item" | "Name");

type Method = Exclude<keyof DimhcsVisitor<unknown>, keyof AbstractParseTreeVisitor<unknown>>;
type Visits<Methods extends Method, Node> = Required<Pick<DimhcsVisitor<Node>, Methods>>;

export type VisitsDefinitions<Node> = Visits<`visit${DefinitionRule}`, Node>;
export type VisitsExpressions<Node> = Visits<`visit${ExpressionRule}`, Node>;
export type VisitsStatements<Node> = Visits<
  Exclude<Method, `visit${DefinitionRule | ExpressionRule | Choice | Part}`>,
  Node
>;
