// feedback.dim in Faust.
turn = 6.283185307179586;
phase(rate) = (+(rate) : \(x).(x - floor(x))) ~ _;
pair(rate, before) = sin(turn * phase(1.5 * rate) + 0.7 * a), a with { a = sin(turn * phase(rate) + 0.9 * before); };
tangle(rate) = pair(rate) ~ _ : +;
process = sum(voice, 16, tangle(440 * 2 ^ ((24 + 1.37 * voice - 45) / 12) / 44100)) / 40;
