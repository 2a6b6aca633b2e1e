/** What `dimhcs init` writes. */
export const FIRST_SONG: string = `instrument bell
{
    seconds = lifetime / sample_rate;
    fade = min(1, (length - lifetime) / 200);
    output selected_velocity * sin(2 * pi * selected_pitch:frequency * seconds) * exp(-6 * seconds) * fade;
}

block main
{
    tempo 112;
    matrix 1/8 { select [ bell ] pitch [ A2 E3 A3 C4 E4 C4 A3 E3 ] * 2 velocity [ 0.6 0.4 ] }
}
`;
