; Csound's nearest opcodes: the same oscillators, filters, envelopes and release times as the prelude's instruments.
ksmps = 63
nchnls = 2

galeft init 0
garight init 0

opcode send, 0, aa
  aleft, aright xin
  galeft += aleft
  garight += aright
endop

instr synth
  asaws = vco2(1, p4) + vco2(0.6, p4 * cent(7))
  kcutoff = min(1500 * sqrt(p4 / 261.6) * (1 + (2 ^ (2 * p5) - 1) * expon:k(1, 0.6, 0.001)), 20000)
  anote = zdf_2pole(asaws, kcutoff, 1.2) * madsr:a(0.004, 0.8, 0.7, 0.2) * (0.07 * p5)
  send anote, anote
endin

instr fm_piano
  abody foscili 0.09, p4, 1, 1, 0.5 * (1 + 3 * p5) * (0.3 + 0.7 * expon:k(1, 3, 0.001))
  astrike foscili 0.06, p4, 1, 14, 0.5 * (0.2 + 0.6 * p5) * expon:k(1, 0.7, 0.001)
  anote = (abody + astrike) * expsegr:a(0.001, 0.002, p5, 6, 0.001, 0.25, 0.0001)
  send anote, anote
endin

instr string_pad
  amiddle vco2 1, p4
  alevel = madsr:a(0.3, 1, 1, 1.2) * (0.04 * p5)
  aleft vco2 1, p4 * cent(-7), 2, 0.4 + oscil:k(0.18, 0.61)
  aright vco2 1, p4 * cent(7), 2, 0.4 + oscil:k(0.18, 0.83)
  icutoff = 2500 * sqrt(p4 / 261.6)
  send zdf_2pole(amiddle + aleft, icutoff, 0.6) * alevel, zdf_2pole(amiddle + aright, icutoff, 0.6) * alevel
endin

instr kick
  abody = tanh(oscili:a(1.6, 50 * (1 + 2 * expon:k(1, 0.13, 0.001))) * expon:a(1, 0.5, 0.001))
  anote = (0.3 * abody + butterbp(rand:a(0.08), 3200, 4000) * expon:a(1, 0.02, 0.001)) * p5
  send anote, anote
endin

instr snare
  ahead = oscili:a(1, 185) * expon:a(1, 0.23, 0.001) + oscili:a(0.5, 329) * expon:a(1, 0.14, 0.001)
  awires = butterlp(butterhp(rand:a(1), 1100), 9000) * expon:a(1, 0.35, 0.001)
  anote = (0.14 * ahead + 0.2 * awires) * p5
  send anote, anote
endin

instr closed_hat
  anote = butterhp(butterhp(rand:a(0.2 * p5), 7000), 7000) * expon:a(1, 0.1, 0.001)
  send anote, anote
endin

instr master
  aleft, aright reverbsc galeft, garight, 0.8, 9000
  outs 0.75 * galeft + 0.25 * aleft, 0.75 * garight + 0.25 * aright
  clear galeft, garight
endin
