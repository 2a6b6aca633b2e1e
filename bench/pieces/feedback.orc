; Feedback of one sample needs a block of one sample.
ksmps = 1
nchnls = 1

instr tangle
  ab init 0
  aa = sin(2 * $M_PI * phasor:a(p4) + 0.9 * ab)
  ab = sin(2 * $M_PI * phasor:a(1.5 * p4) + 0.7 * aa)
  out (aa + ab) / 40
endin
