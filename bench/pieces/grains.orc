; The notes are made here, since Csound takes longer to read them from a score than to play them.
ksmps = 88
nchnls = 1

instr 1
  out poscil:a(0.3, p4) * line:a(1, p3, 0)
endin

instr master
  kcloud = 0
  while kcloud < 4 && timeinstk() <= 50000 do
    event "i", 1, 0, 88 / sr, cpsmidinn(72 + random:k(0, 24))
    kcloud += 1
  od
endin
