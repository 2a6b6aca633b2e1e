// Sample Generator 2.0, a small Pascal that computes one sample on each run.
// One token of lookahead makes every choice, and the first alternative that fits wins.
grammar SampleGenerator;

options { caseInsensitive = true; }

program: ('program' NAME ';')? declarations? initPart? compound '.' EOF;
declarations: 'var' declaration+;
declaration: NAME (',' NAME)* ';';
initPart: 'init' statement? (';' statement?)*;

compound: 'begin' statements 'end';
statements: body? (';' body?)*;
body: compound | statement;

statement: assignment | ifStatement | whileLoop | repeatLoop | forLoop | 'exit';
assignment: NAME ':=' expression;
ifStatement: 'if' expression 'then' yes = body? ('else' no = body?)?;
whileLoop: 'while' expression 'do' body?;
repeatLoop: 'repeat' statements 'until' expression;
forLoop: 'for' NAME ':=' expression direction = ('to' | 'downto') expression 'do' body?;

expression: sum (operator = ('=' | '<>' | '<' | '<=' | '>' | '>=') sum)?;
sum: sign = ('+' | '-')? product (operators += ('+' | '-' | 'or') product)*;
product: factor (operators += ('*' | '/' | 'mod' | 'and') factor)*;
factor: 'not' factor | '(' expression ')' | builtIn | NUMBER | NAME;
builtIn: CONSTANT | FUNCTION '(' expression ')' | 'pow' '(' expression ',' expression ')';

CONSTANT: 'pi' | 'golden' | 'rnd';
FUNCTION
    : 'sin' | 'cos' | 'tan' | 'cot' | 'exp' | 'ln' | 'sqrt' | 'frac' | 'int' | 'abs' | 'sgn'
    | 'square' | 'triang' | 'saw'
    ;

NAME: [a-z_] [a-z0-9_]*;
NUMBER: [0-9]+ | [0-9]* '.' [0-9]+;

COMMENT: '{' ~'}'* '}' -> channel(HIDDEN);
SPACE: [ \t\r\n\f\u001A\u00A0]+ -> skip;

OPEN_COMMENT: '{' ~'}'*;
BAD_SYMBOL: .;
