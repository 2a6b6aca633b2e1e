/** What `dimhcs init` writes. */
export const FIRST_SONG: string = `// Change anything, save, and listen. \`dimhcs doc\` lists the instruments and effects that are built in.

// An instrument says what each sample of a note is.
instrument bell
{
init:
    tail 1; // rings on for a second after its note
run:
    f = selected_pitch:frequency;
    shimmer = 0.2 * sine(2 * f) * attack_decay(0.002, 0.5);
    output 0.2 * selected_velocity * sine(f, shimmer) * attack_decay(0.002, 1.2);
}

// A block is a pattern. Each column is a frame: \`.\` is a rest, and \`-\` holds the note.
block drums
{
    matrix 1/8
    {
        select   [ kick .   snare .   kick kick snare .   ]
        select   closed_hat
        velocity [ 0.4  0.8 0.4   0.8 0.4  0.8  0.4   0.8 ]
    }
}

block bassline
{
    matrix 1/8
    {
        select synth(cutoff = 500, sub = 0.5)
        pitch  [ A0 - A1 A0 . A0 A1 A0 ]
    }
}

block chords
{
    route -> reverb;
    matrix 1
    {
        select string_pad
        pitch  [ [A2 C3 E3] [A2 C3 F3] [G2 C3 E3] [G2 B2 D3] ]
    }
}

block melody
{
    route -> ping_pong(feedback = 0.35) -> reverb;
    matrix 1/8
    {
        select bell
        pitch  [ E4 . A3 C4 . E4 D4 C4 ] + [ A3 - . . C4 . A3 . ] + [ G3 . C4 E4 . G4 E4 C4 ] + [ D4 - . B3 . G3 B3 . ]
    }
}

// The piece is one pass of \`main\`. A block loops to fill its frames: here, a bar each.
block main
{
    tempo 112;
    matrix 1
    {
        select    [ chords -  - -  chords -  - -  ]
        select    [ .      .  . .  melody -  - -  ]
        select    [ drums  -  - -  -      -  - -  ]
        select    bassline
        transpose [ 0      -4 3 -2 0      -4 3 -2 ]
    }
}
`;
