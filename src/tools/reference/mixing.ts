// Reference text for slides, buses, side-chains and groove.
import type { BuiltIn } from "./language.js";

export const MOVEMENT_AND_MIXING: readonly BuiltIn[] = [
  [
    "from~to  from~~to",
    "A slide: a number or pitch that moves from one end to the other. `~` moves evenly, and `~~` by equal ratios, which suits hertz. In a row it spans its frame and the holds after it, as a whole row the track, and as an argument the instance. Maths on it moves too: `decibels(-40~0)` is a fade, and `sin(2 * pi * (0~4))` is four wobbles.",
    "// One slide opens the filter, and another fades the note out.\nblock main { tempo 120; matrix 1/4 { select [ synth - - - ] pitch A2 cutoff 200~~6000 gain [ 1 - 1~0 - ] } }",
    {
      name: "slide",
      keywords:
        "automation, fade, fade in, fade out, crossfade, sweep, filter sweep, riser, ramp, glide, glissando, portamento, pitch bend, crescendo, swell, lfo, wobble, moving value",
    },
  ],
  [
    "bus name -> effect -> effect;",
    "Gives a block one chain of effects for its tracks to share, and those of the blocks below it. The row `-> name level` sends to it, and its sound joins the block's before the route. Give a reverb or an echo `mix = 1` here, since the dry sound is heard already.",
    "block main\n{\ntempo 120; bus hall -> reverb(mix = 1);\nmatrix 1/4 { select [ kick snare ] -> hall [ 0.1 0.5 ] }\n}",
    { keywords: "send, aux, return track, effects bus, shared reverb, parallel compression" },
  ],
  [
    "sidechain name -> effect;  sidechain:name",
    "Gives a block a sound that is never heard, but steers others. The row `-> name level` sends to it, whatever the track's `gain`. `sidechain:name` is its value on each sample, to give to a parameter. The effects are optional.",
    "block pad { route -> lowpass_filter(cutoff = 400 + 4000 * abs(sidechain:beat)); matrix 1 { select string_pad pitch A2 } }\nblock main\n{\ntempo 120; sidechain beat;\nmatrix 1/2 { select [ pad - ] select [ kick kick ] -> beat 1 }\n}",
    { keywords: "duck, ducking, pump, pumping, key input, trigger, ghost kick, vocoder, envelope follower" },
  ],
  [
    "-> name [ levels ]",
    "A row that sends each of its track's instances to the nearest bus or side-chain of that name, in its own block or one above. The level is a factor, 0 by default, and may slide. The track is still heard as before.",
    "// Only the last snare has a send.\nblock main\n{\ntempo 120; bus far -> echo(mix = 1);\nmatrix 1/4 { select [ snare snare ] -> far [ 0 0.7 ] }\n}",
    { name: "send", keywords: "aux, bus, sidechain, throw, dub" },
  ],
  [
    "swing share, unit;",
    "Gives the first of each pair of units that share of the pair: 0.5 is straight, 0.57 a light swing and 2/3 a triplet feel. The unit is 1/16 unless it is given. It moves the notes of the block, and of those below it that set none.",
    "block main { tempo 120; swing 2/3, 1/8; matrix 1/8 { select [ closed_hat ] * 8 } }",
    { keywords: "shuffle, groove, feel" },
  ],
  [
    "meter beats/unit;",
    "Says how a block's bars are counted, and those of the blocks below it; 4/4 by default. It changes no sound: it is for `|`, `dimhcs score`, the plot and MIDI files.",
    "block main { tempo 180; meter 3/4; matrix 1/4 { select [ kick snare snare | kick snare snare ] } }",
    { keywords: "time signature, metre, waltz, bar, measure" },
  ],
  [
    "[ a b c d | e f g h ]",
    "A bar line, between the entries of a short list. It changes nothing, but in a row it gets a warning unless a bar ends there, which finds a miscounted pattern.",
    "block main { tempo 180; matrix 1/2 { select [ kick snare | kick (snare snare) ] } }",
    { name: "|", keywords: "bar line, bar, measure" },
  ],
];

export const GROOVE_ROWS: readonly BuiltIn[] = [
  [
    "gate [ factors ]",
    "Scales each note's length, from its start; 1 by default. Below 1 notes are detached, and above 1 they overlap.",
    "block main { tempo 120; matrix 1/4 { select [ organ ] pitch [ C3 E3 G3 ] gate [ 0.3 0.3 1 ] } }",
    { keywords: "staccato, note length, articulation, duration" },
  ],
  [
    "choke_group [ numbers ]",
    "A note silences all earlier ones of its group within 5 ms, anywhere in the piece. 0, the default, is no group.",
    "block main { tempo 120; matrix 1/8 { select [ open_hat closed_hat ] * 2 choke_group 1 } }",
    { keywords: "choke, mute group, cut group, exclusive group, monophonic" },
  ],
  [
    "tempo [ quarter notes a minute ]",
    "Sets the block's tempo frame by frame, in place of a `tempo` statement. It belongs to no track and isn't repeated. A slide speeds up or slows down evenly over the beats.",
    "block main { matrix 1/4 { tempo [ 160 - 160~80 - ] select [ snare ] * 4 } }",
    { keywords: "bpm, ritardando, rallentando, accelerando, tempo map, tempo change, automation" },
  ],
];
