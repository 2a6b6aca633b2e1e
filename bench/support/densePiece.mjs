/**
 * Each layer has about 25 notes a second, chosen at random so that few repeat. `routing` is the statement, if any, for
 * the master effect.
 */
export function densePiece(minutes, routing = "", layers = 1) {
  const layer = `select [ bar ] * ${30 * minutes} gain [ ${0.5 / layers} ] `;
  return `
const notes = [ A2 C3 D3 E3 G3 A3 C4 D4 ];

block bar
{
    matrix 1/16
    {
        select synth(cutoff = ?(600, 3000))
        pitch { notes[?], notes[?], notes[?], notes[?] } * 4
        select closed_hat
        velocity { ?(0.2, 0.6), ?(0.2, 0.6) } * 8
    }
    matrix 1/8 { select pluck pitch { notes[?], notes[?] } * 4 pan [ -0.5 0.5 ] }
    matrix 1/4 { select [ kick snare kick snare ] }
    matrix 1 { select string_pad pitch { { notes[?], notes[?] - 12, notes[?] - 5 } } }
}

block main { tempo 120; ${routing} matrix 1 { ${layer.repeat(layers)}} }
`;
}
