// The syntax of DIMHCS.
//
// One token of lookahead makes every choice. Where two alternatives can start with the same token the
// first one wins, so `else` and the optional `;` go to the nearest `if`.
// test/syntax/lookahead.test.ts holds every rule to that.
//
// A few rules accept more than the language does, so that src/syntax can say what is wrong in a
// musician's terms. Their comments say what is checked there.
grammar Dimhcs;

// These words are not reserved. The lexer reads each as a NAME, and src/syntax/statementWords.ts makes it one of these
// where it starts a statement that is neither an assignment nor a call.
tokens { TAIL, BUS, SIDECHAIN, SWING, METER }

program: (definition | ';')* EOF;

definition: include | constant | functionDefinition | classDefinition;
include: 'include' STRING ';';
constant: 'const' name '=' expression ';';
functionDefinition: 'function' name '(' (parameter (',' parameter)*)? ')' ('=' expression ';' | members);
parameter: name ('=' expression)?;
classDefinition: ('instrument' | 'block' | 'dsp') name (':' name)? members;

// In this order: `init:` and its statements, `run:` and its statements, matrices.
members: '{' (section | matrix | statement)* '}';
section: INIT | RUN;

matrix: 'matrix' expression rows;
rows: '{' row* '}'; // a `select` comes before all but a `tempo` row
row: ('select' | 'tempo' | ARROW name | name) expression;

// ---- Statements

statement
    : ifStatement
    | whileStatement
    | forStatement
    | addwave ';'?
    | simpleStatement ';'? // the `;` may be left out only before `run:` or `}`
    | ';'
    ;

body: statements | statement;
statements: '{' statement* '}';

ifStatement: 'if' '(' expression ')' body ('else' body)? ';'?;
whileStatement: 'while' '(' expression ')' body ';'?;
forStatement: 'for' '(' name ('=' expression 'to' expression ('step' expression)? | 'in' expression) ')' body ';'?;
addwave: 'addwave' ('default' | name) STRING;

simpleStatement
    : 'output' expression (',' expression)?         # outputStatement
    | 'tempo' expression                            # tempoStatement
    | 'route' ARROW expression (ARROW expression)*  # routeStatement
    | 'param' name '=' expression                   # paramStatement
    | 'print' expression (',' expression)*          # printStatement
    | 'return' expression?                          # returnStatement
    | 'break'                                       # breakStatement
    | TAIL expression                               # tailStatement
    | (BUS | SIDECHAIN) name (ARROW expression)*    # busStatement
    | SWING expression (',' expression)?            # swingStatement
    | METER power '/' power                         # meterStatement
    | name (assignment | argumentList)              # nameStatement
    ;

assignment: ('[' expression ']')* assignOperator expression;
assignOperator: '=' | '+=' | MINUS_ASSIGN | '*=' | '/=' | '%=' | '^=';

// ---- Expressions, loosest first

expression: choice | logic;
choice: 'if' '(' expression ')' expression 'else' expression;
logic: negation (('and' | 'or') negation)*;
negation: 'not'* comparison;
comparison: slide (('==' | '!=' | '<' | '<=' | '>' | '>=') slide)*; // at most one operator
slide: sum (('~' | '~~') sum)*; // at most one operator
sum: product (('+' | MINUS) product)*;
product: power (('*' | '/' | '%') power)*;
power: signed ('^' signed)*; // groups from the right
signed: ('+' | MINUS)* primary suffix*;

suffix: '[' expression ']' | ':' ('default' | name) | argumentList;

argumentList: '(' (argument (',' argument)*)? ')';
argument: expression ('=' expression)?; // what stands before `=` is a name

primary: atom | shortList | expressionList | group | random | choice;
group: '(' expression ')';
random: '?' ('(' expression ',' expression ')')?; // a bare `?` is a whole subscript
expressionList: '{' (expression (',' expression?)*)? '}'; // only the last entry may be left out

// White space separates entries, but `.` and `-` may touch names, pitches and each other.
// A `-` that touches a number is its sign, and `/` touches both of a fraction's numbers.
// A `~` touches both ends of its slide.
shortList: '[' item* ']';
split: '(' item* ')';
item: atom | MINUS | '/' | DOTS | '_' | KEEP_MARK | '~' | '~~' | '|' | shortList | split | expressionList;

atom
    : NUMBER | PITCH | STRING | 'true' | 'false' | 'rest' | 'hold' | 'keep'
    | NAME | 'to' | 'step' | 'in'
    | 'tempo' | 'output' | 'default' | 'sin' | 'cos'
    ;

name: NAME | 'to' | 'step' | 'in';

// ---- Tokens

// Where a value is due, as in `x = run:length`, these are a name and a `:`. src/syntax/scan.ts decides that.
INIT: 'init' BLANK* ':';
RUN: 'run' BLANK* ':';

MINUS: DASH;
MINUS_ASSIGN: DASH '=';
ARROW: DASH '>' | '\u2192';
DOTS: '.' | '\u2026';

NUMBER: DECIMAL;
PITCH: [A-H] ACCIDENTAL? DIGIT+;

// Beyond ASCII, a name holds letters, marks and digits, and doesn't start with a capital.
NAME: ([a-z] | BEYOND_ASCII) WORD*;

// Directly inside `[ ]`, a quote before white space or `]` is a KEEP_MARK and opens no string. In a
// split, so is one before `)`. src/syntax/scan.ts decides that.
STRING: '"' ~["\r\n]* '"' | QUOTE UNQUOTED* QUOTE;
KEEP_MARK: QUOTE;

COMMENT: ('//' ~[\r\n]* | '/*' COMMENT_TEXT* '*'+ '/') -> channel(HIDDEN);
SPACE: (BLANK | [\r\n])+ -> skip;

// Slips that have a message of their own.
OPEN_COMMENT: '/*' COMMENT_TEXT* '*'*;
HASH_COMMENT: '#' ~[\r\n]*;
BAD_WORD: [A-Z_] (WORD | ACCIDENTAL)* | [a-h] [#\u266D\u266F] DIGIT*;
BAD_NUMBER: DECIMAL [a-zA-Z] WORD*;
BAD_SYMBOL: '&&' | '||' | '**' | .;

fragment DIGIT: [0-9];
fragment DECIMAL: (DIGIT+ ('.' DIGIT*)? | '.' DIGIT+) ([eE] ('+' | DASH)? DIGIT+)?;
fragment WORD: [a-zA-Z0-9_] | BEYOND_ASCII;
fragment COMMENT_TEXT: ~'*' | '*'+ ~[*/];

// Word processors and web pages put the later characters of these sets in place of the first.
fragment ACCIDENTAL: [#b] | [\u266D\u266F] [\uFE0E\uFE0F]?;
fragment DASH: [\-\u2010-\u2015\u2212];
fragment QUOTE: ["\u201C-\u201F\u2033\u00AB\u00BB];
fragment UNQUOTED: ~["\u201C-\u201F\u2033\u00AB\u00BB\r\n];
fragment BLANK: [ \t\u000B\f\u001A\u00A0\u1680\u2000-\u200B\u200E\u200F\u202F\u205F\u2060\u3000\uFEFF];
fragment BEYOND_ASCII: [\u00AA\u00B5\u00BA\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u167F\u1681-\u1FFF\u2C00-\u2FFF\u3001-\uFEFE\uFF00-\u{10FFFF}];
