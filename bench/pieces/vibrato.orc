ksmps = 63
nchnls = 1

instr string
  aoldest delayr 0.02
  ay deltap3 (1 / p4) + oscili:a(0.004 / p4, 5.5)
  delayw (timeinstk() == 1 ? p5 : 0) + biquad(ay, 0.495, 0, 0, 1, -0.5, 0)
  out ay / 12
endin
