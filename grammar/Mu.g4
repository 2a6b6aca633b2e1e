// µ, a functional language in which a sound is a function of its sample's number.
// One token of lookahead makes every choice, and the first alternative that fits wins.
grammar Mu;

program: (pragma | definition)* EOF;

pragma: '#' (inputPragma | outputPragma | includePragma);
inputPragma: 'input' name 'from' STRING;
outputPragma: 'output' name 'to' STRING 'length' NUMBER 'datatype' NAME;
includePragma: 'include' STRING;

definition: name parameters? '=' clause ('|' clause)*;
parameters: '(' name (',' name)* ')';
clause: sum ('for' condition | otherwise = 'otherwise')?;
condition: sum (operators += ('<' | '>' | '=' | AT_MOST | AT_LEAST) sum)+;

sum: product (operators += ('+' | '-') product)*;
product: power (operators += ('*' | '/' | '%') power)*;
power: signed ('^' power)?;
signed: '-' signed | element;
element: NUMBER | reference | '(' sum ')' | absolute | summation | integral;
reference: name ('(' sum (',' sum)* ')')?;
absolute: '|' sum '|';
summation: 'SUM' '(' name '=' sum 'to' sum ')' '(' sum ')';
integral: 'INT' '(' sum ')' name;

name: NAME | 'input' | 'output' | 'include' | 'from' | 'length' | 'datatype';

AT_MOST: '<' [ \t]* '=';
AT_LEAST: '>' [ \t]* '=';
NAME: [a-zA-Z] [a-zA-Z0-9_]*;
NUMBER: [0-9]+ ('.' [0-9]+)?;
STRING: '"' ~["\r\n]* '"';

COMMENT: '//' ~[\r\n]* -> channel(HIDDEN);
SPACE: [ \t\r\n\f\u001A\u00A0]+ -> skip;

OPEN_STRING: '"' ~["\r\n]*;
BAD_SYMBOL: .;
