import { type MessageCases, main, playing } from "../support/messageCases.js";

export const cases: MessageCases = {
  "bad-repeat": main("times = -1; xs = [ 1 ] * times;"),
  "bad-step": main("by = 0; for (i = 1 to 2 step by) print i;"),
  "bad-subscript": playing("init: levels = [ 1 0.5 ]; run: output levels[lifetime];"),
  "bad-tail": playing("init: tail -1;"),
  "bad-tempo": "block main { tempo 0; matrix 1 { select organ } }",
  "control-misused": main("levels = [ . 1 ]; if (levels[0] > 0) print 1;"),
  "empty-pick": main("xs = [ 1 ] * 0; x = xs[?];"),
  "endless-loop": playing("while (true) ;"),
  "list-limit": main("xs = [ 0 ] * 1e9;"),
  "missing-return": main("x = half(-1);", "function half(x) { if (x > 0) return x / 2; }"),
  "not-finite": playing("output 1 / lifetime;"),
  "parameter-type": main(
    "voices = [ low high ]; matrix 1/4 { select voices[0](level = 1) }",
    "instrument low { init: param level = true; }\ninstrument high { init: param level = 1; }",
  ),
  "recursion-limit": main("x = down(1);", "function down(n) = if (n == 0) 0 else down(n + 1);"),
  "tempo-in-main": "block main { tempo tempo * 2; }",
  "unassigned-class": main("if (false) voice = organ; matrix 1/4 { select voice }"),
  "unassigned-entry": main("xs = [ 1 ]; xs[2] = 1; x = xs[1];"),
  "work-limit": main("for (i = 1 to 1000) xs = [ 0 ] * 1e6;"),
};
