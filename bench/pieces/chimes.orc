ksmps = 63
nchnls = 1

instr chime
  alevel expon 1, p3, 0.001
  out foscili:a(1 / 24, p4, 1, 3.5, 2 * k(alevel)) * alevel
endin
