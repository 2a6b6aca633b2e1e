// Random mixes: slides, splits, the tempo row, groove, routes, buses and side-chains, in blocks that repeat.
import fc from "fast-check";
import { Choices } from "./programs/choices.js";

/** Each gives silence for silence and no more than it gets, so that errors don't grow and solo has one meaning. */
const CLASSES = `
instrument tone { init: param amount = 0.5; run: output amount * sin(lifetime * selected_pitch:frequency / 7000) * selected_velocity / 4; }
instrument ring { init: param amount = 0.5; tail 0.03; y = amount; run: y += (amount - y) / 50; output y / 4, selected_velocity * y / 8; }
instrument clock { init: param amount = 0.5; run: output amount * sin(40 * position) / 4 + selected_pitch:note * selected_pitch:note * (12 - selected_pitch:note) / 4000; }
instrument hiss { init: param amount = 0.5; run: amount *= 0.5; output ?(-0.2, 0.2) * amount; }
dsp scale { init: param by = 0.5; run: output input * by; }
dsp lag { init: param by = 0.5; tail 0.01; y = 0; run: y += (input - y) * (0.1 + abs(sin(by)) / 2); output y; }
dsp spread { init: param by = 0.5; tail 0.02; line = [ 0 ] * 301; run: at = lifetime % 301; output input_left * by, line[at]; line[at] = input_right; }
dsp flutter { init: param by = 0.5; run: output input * by * cos(25 * position) * ?(0.9, 1); }`;

export const INSTRUMENTS = ["tone", "ring", "clock", "hiss"];
export const BUSES = ["hall", "room"];
export const BLOCKS = ["part0", "part1", "part2"];
const KEYS = ["key0", "key1"];

/** No circle can form while what reads a side-chain is sent only to later ones. */
interface Scope {
  choose: Choices;
  reads: string[];
  feeds: string[];
  /** It has the parameter `open`, which may move. */
  hasOpen: boolean;
  /** The blocks that it may select, with the number of side-chains that each reads. */
  blocks: { name: string; rank: number }[];
}

const atRank = (scope: Scope, rank: number): Scope => ({
  ...scope,
  reads: KEYS.slice(0, rank),
  feeds: KEYS.slice(rank),
});

const plain = ({ choose }: Scope) => choose.of(["0.5", "1", "0.25", "0.8", "0"]);
const slide = ({ choose }: Scope) => choose.of(["0~1", "1~0.25", "0.1~~0.9", "1~~0.01", "0.5~0.5"]);

function value(scope: Scope): string {
  const { choose, reads, hasOpen } = scope;
  return choose.way(
    () => plain(scope),
    () => slide(scope),
    () => `sin(${choose.of(["3", "40"])} * (${slide(scope)}))`,
    () => `max(${slide(scope)}, 1 - (${slide(scope)})) * (${value(scope)})`,
    () => "floor(0~3) / 3",
    hasOpen && (() => "open"),
    reads.length > 0 && (() => `1 / (1 + abs(sidechain:${choose.of(reads)}))`),
    reads.length > 0 && (() => `sidechain:${choose.of(reads)}`),
  );
}

function entries(choose: Choices, entry: () => string, controls = ["-", ".", '"']): string {
  const one = (depth: number): string =>
    choose.way(
      entry,
      entry,
      entry,
      () => choose.of(controls),
      depth < 2 && (() => `( ${choose.several(2, 3, () => one(depth + 1)).join(" ")} )`),
    );
  return `[ ${[entry(), ...choose.several(0, 3, () => one(0))].join(" ")} ]`;
}

function row(scope: Scope): string {
  const { choose } = scope;
  return choose.way(
    () => value(scope),
    () => entries(choose, () => (choose.oneIn(2) ? slide(scope) : plain(scope))),
    () => `{ ${value(scope)}, hold, ${value(scope)} }`,
  );
}

function chain(scope: Scope, least: number): string {
  const { choose } = scope;
  const effect = () =>
    ` -> ${choose.of(["scale", "lag", "spread", "flutter"])}${choose.oneIn(2) ? `(by = ${value(scope)})` : ""}`;
  return choose.several(least, 2, effect).join("");
}

/** `heard` is for what only the listener gets, which may read a side-chain that the track itself feeds. */
function mixingRows(scope: Scope, heard: Scope): (string | false)[] {
  const { choose, feeds } = scope;
  return [
    choose.oneIn(3) && `gain ${row(heard)}`,
    choose.oneIn(4) &&
      `pan ${choose.way(
        () => row(heard),
        () => "-1.5~1",
        () => "[ -1 0.3 ]",
      )}`,
    choose.oneIn(5) && `offset ${choose.of(["[ 0 1/50 ]", "-1/30", "0~0.1"])}`,
    ...BUSES.map((bus) => choose.oneIn(4) && `-> ${bus} ${row(heard)}`),
    ...feeds.map((key) => choose.oneIn(3) && `-> ${key} ${row(scope)}`),
  ];
}

function noteTrack(scope: Scope, heard: Scope): (string | false)[] {
  const { choose } = scope;
  const [first, second] = [choose.of(INSTRUMENTS), choose.of(INSTRUMENTS)];
  const select = choose.way(
    () => `[ ${first} ] * 4`,
    () => entries(choose, () => choose.of([first, second])),
    () => `{ ${first}(amount = ${value(scope)}), hold, keep }`,
  );
  return [
    `select ${select}`,
    choose.oneIn(2) && `pitch ${entries(choose, () => choose.of(["C2", "G2", "C2~C3", "[C2 E2~F2 G2]"]))}`,
    choose.oneIn(3) && `amount ${row(scope)}`,
    choose.oneIn(4) && `velocity ${choose.of(["0.2~1", "[ 1 0.5 ]"])}`,
    choose.oneIn(4) && `gate ${choose.of(["0.5", "[ 1.5 0 0.2~1 ]"])}`,
    choose.oneIn(4) && `choke_group ${choose.of(["1", "[ 1 2 0 ]"])}`,
    ...mixingRows(scope, heard),
  ];
}

function blockTrack(scope: Scope, name: string): (string | false)[] {
  const { choose } = scope;
  return [
    `select ${choose.way(
      () => `[ ${name} ] * 4`,
      () => `[ ${name} - - - ]`,
      () => entries(choose, () => name),
      () => `${name}(open = ${value(scope)})`,
    )}`,
    choose.oneIn(3) && `open ${row(scope)}`,
    choose.oneIn(4) && `transpose ${row(scope)}`,
    choose.oneIn(6) && "loop false",
    ...mixingRows(scope, scope),
  ];
}

const joined = (rows: (string | false)[], between = " ") => rows.filter(Boolean).join(between);

function groove({ choose }: Scope): string {
  return joined([
    choose.oneIn(4) && `swing ${choose.of(["0.6", "2/3, 1/8", "0.5"])};`,
    choose.oneIn(6) && "meter 7/8;",
  ]);
}

function blockText(outer: Scope, name: string, rank: number): string {
  const { choose } = outer;
  const scope = { ...atRank(outer, rank), hasOpen: true };
  const below = outer.blocks.filter((block) => block.rank === rank);
  const hasOwn = choose.oneIn(4);
  const steered = hasOwn ? { ...scope, reads: [...scope.reads, "own"] } : scope;
  const track = () =>
    below.length > 0 && choose.oneIn(2) ? blockTrack(scope, choose.of(below).name) : noteTrack(steered, steered);
  const tracks = [...(hasOwn ? [[...noteTrack(scope, steered), "-> own 1"]] : []), ...choose.several(1, 2, track)];
  const statements = [
    !choose.oneIn(3) && `route${chain(steered, 1)};`,
    choose.oneIn(4) && `bus room${chain(steered, 0)};`,
    hasOwn && `sidechain own${chain(scope, 0)};`,
    groove(scope),
  ];
  const tempo = choose.oneIn(6) && `tempo ${choose.of(["[ 500 900 ]", "400~800"])}`;
  const rows = joined([tempo, ...tracks.map((rows) => joined(rows))], "\n    ");
  return `block ${name} { init: param open = 0.5; run: ${joined(statements)}\n  matrix ${choose.of(["1/16", "1/8", "[ 1/12 1/24 ]"])} {\n    ${rows} } }`;
}

function songText(tape: readonly number[]): string {
  const choose = new Choices(tape);
  const scope: Scope = { choose, reads: KEYS, feeds: [], hasOpen: false, blocks: [] };
  const blocks = BLOCKS.map((name) => {
    const rank = choose.below(KEYS.length + 1);
    const text = blockText(scope, name, rank);
    scope.blocks.push({ name, rank });
    return text;
  });
  const tracks = choose.several(2, 4, () => {
    const { name, rank } = choose.of(scope.blocks);
    return joined(choose.oneIn(3) ? noteTrack(atRank(scope, rank), scope) : blockTrack(atRank(scope, rank), name));
  });
  const tempo = choose.of(["[ 630 ]", "[ 630 ]", "613.7", "[ 500 - 500~900 ]", "800~~500"]);
  const statements = [
    choose.oneIn(2) && `route${chain(scope, 1)};`,
    ...BUSES.map((bus) => `bus ${bus}${chain(scope, 0)};`),
    ...KEYS.map((key, rank) => `sidechain ${key}${chain(atRank(scope, rank), 0)};`),
    groove(scope),
  ];
  const main = `block main { ${joined(statements, "\n  ")}\n  matrix 3/4 {\n    tempo ${tempo}\n    ${tracks.join("\n    ")} } }`;
  return [main, ...blocks, CLASSES].join("\n");
}

/** The text of a song of about three chunks at 44,100 Hz. */
export function mixSong(): fc.Arbitrary<string> {
  return fc.array(fc.noBias(fc.nat(99_999)), { minLength: 600, maxLength: 600 }).map(songText);
}
