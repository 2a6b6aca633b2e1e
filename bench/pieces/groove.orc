ksmps = 63
nchnls = 1

githump ftgen 0, 0, 0, -1, "thump.wav", 0, 0, 1
gitick ftgen 0, 0, 0, -1, "tick.wav", 0, 0, 1
gitwang ftgen 0, 0, 0, -1, "twang.wav", 0, 0, 1
gamix init 0

instr thump
  gamix += loscil:a(p5, p4 / cpsmidinn(24), githump, 1, 0)
endin

instr tick
  gamix += loscil:a(p5, p4 / cpsmidinn(24), gitick, 1, 0)
endin

instr twang
  gamix += loscil:a(p5, p4 / cpsmidinn(24), gitwang, 1, 0)
endin

instr master
  out gamix + 0.3 * comb(gamix, 16538 / sr * log(0.001) / log(0.4), 16538, 0, 1)
  gamix = 0
endin
