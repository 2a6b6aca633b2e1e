// MUS10, the ALGOL-like music compiler of Stanford and IRCAM.
// One token of lookahead makes every choice, and the first alternative that fits wins.
grammar Mus10;

options { caseInsensitive = true; }

// The reader gives this type to an instrument's name where it starts a statement.
tokens { INSTRUMENT_NAME }

program: (topItem | ';')* EOF;
topItem: instrument | play | FINISH | MONITOR | item;

instrument: 'instrument' NAME ';' (item | ';')* 'end';
play: 'play' (NAME | '.' | ':' | NUMBER | STRING)* playSwitch* ';';
playSwitch: '/' NAME ('=' NUMBER)?;

// The `;` may be left out before END, after numbers, and at the end of the file.
item: (variables | arrays | external | functionDeclaration | statement) ';'? | data;

// Numbers that SYNTH, SEG, SETMAG and RDNUM read from the program's own text.
data: datum (',' datum?)*;
datum: sign = ('+' | '-')? NUMBER;

variables: 'variable' variable (',' variable)*;
variable: runTime = '/'? NAME;
arrays: 'array' array (',' array)*;
array: NAME ('(' NUMBER ')' | '[' NUMBER ']')?;
external: 'external' 'function' NAME formals?;
functionDeclaration: 'function' NAME formals? ((ARROW | '=') expression | ';' block);
formals: '(' (formal (',' formal)*)? ')';
formal: kind = ('array' | 'integer' | 'string')? NAME;

statement
    : block | ifStatement | whileLoop | untilLoop | forLoop | print | returnStatement | initOnly
    | jump = ('done' | 'exit')
    | note
    | namedStatement
    ;

block: 'begin' (item | ';')* 'end';
ifStatement: 'if' expression 'then' statement ('else' statement)?;
whileLoop: 'while' expression 'do' statement;
untilLoop: 'do' statement 'until' expression;
forLoop: 'for' NAME (ARROW | '=') expression 'step' expression 'until' expression 'do' statement;
print: (PRINT | RUN_PRINT) expressions;
returnStatement: 'return' expression;
initOnly: INIT_ONLY statement;
note: INSTRUMENT_NAME expressions?;

// With expressions, it calls an instrument that was never defined.
namedStatement: reference ((ARROW | '=') expression | expressions)?;

expressions: expression (',' expression)*;
expression: sum (operators += ('=' | '<' | '>' | AT_MOST | AT_LEAST | UNEQUAL | LOGIC) sum)*; // at most one
sum: product (operators += ('+' | '-') product)*;
product: primary (operators += ('*' | '/') primary)*;
primary: sign = ('+' | '-') primary | '(' expression ')' | NUMBER | STRING | reference (ARROW expression)?;

// A variable, an array's element, a call, or a unit generator with its calling rate.
reference: NAME ('[' expression ']')? argumentList?;
argumentList: '(' expressions? ')';

ARROW: '\u2190' | ':=';
AT_MOST: '\u2264' | '<=';
AT_LEAST: '\u2265' | '>=';
UNEQUAL: '\u2260' | '<>' | '}';
LOGIC: 'and' | 'or' | [\u2227\u2228];

FINISH: 'finish' | 'fini';
PRINT: ALT_MODE? 'print';
RUN_PRINT: 'r' [!_]? 'print';
INIT_ONLY: 'i' [!_] 'only';
MONITOR: ALT_MODE COMMAND ([ \t] ~[\r\n;]*)? | '\u001B' ~[\r\n; \t]*;

COMMENT: 'comment' (~[a-z0-9_$#;] ~';'*)? ';' -> channel(HIDDEN);
OPEN_COMMENT: 'comment' (~[a-z0-9_$#;] ~';'*)?;

NAME: [a-z_$#] [a-z0-9_$#]*;
NUMBER: ([0-9]+ ('.' [0-9]*)? | '.' [0-9]+) ('e' [+\-]? [0-9]+)?;
STRING: '"' ('\u2261' . | ~["\u2261])* '"';
SPACE: [ \t\r\n\f\u001A\u00A0]+ -> skip;

OPEN_STRING: '"';
BAD_SYMBOL: .;

fragment ALT_MODE: [$\u001B];
fragment COMMAND
    : 'exit' | 'p' | 'excise' | 'ddt' | 'reset' | 'freeze' | 'space'
    | 'variable' | 'function' | 'array' | 'instrument' | 'unit' [!_] 'generator'
    ;
