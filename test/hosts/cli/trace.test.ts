import { expect, it } from "vitest";
import { Folder } from "../../support/command.js";

const SONG = `instrument lead { init: env = 1; fall = 1 / 4; run: env -= fall; output env / 2; }
dsp twice { doubled = 2 * input; output doubled; }
block verse { matrix 1/4 { select [ . lead ] pitch [ C3 ] } }
block main { tempo 60; route -> twice; matrix 1/2 { select [ verse ] } }`;

const trace = (...args: string[]) =>
  new Folder({ "song.dim": SONG }).run(["trace", "song.dim", "--sample-rate", "1000", ...args]);

it("prints what stays the same once, and a column for what changes", async () => {
  const { status, stdout } = await trace("--class", "lead", "--when", "env < 0", "--cycles", "2");
  expect(status).toBe(0);
  expect(stdout.split("\n")).toEqual([
    "instrument lead, in main > verse, from 0:01.000 to 0:02.000",
    "  length = 1000",
    "  selected_pitch = C3",
    "  selected_velocity = 1",
    "  fall = 0.25",
    "",
    "    time  sample  lifetime    env  output",
    "0:01.004    1004         4  -0.25  -0.125",
    "0:01.005    1005         5   -0.5   -0.25",
    "",
  ]);
});

it("feeds a DSP its real input, and answers in JSON", async () => {
  const { trace: traced } = JSON.parse(
    (await trace("--class", "twice", "--from", "1/4w", "--cycles", "1", "--json")).stdout,
  );
  expect(traced.names).toEqual(["length", "input", "doubled", "output"]);
  expect(traced.rows).toEqual([{ sample: 1000, lifetime: 1000, values: [2000, 0.375, 0.75, 0.75] }]);
});

it("shows the cycle that fails, and then its error", async () => {
  const folder = new Folder({ "song.dim": "instrument i { gap = 1 - lifetime; output 1 / gap; }" });
  const { status, stdout, stderr } = await folder.run("trace song.dim --instrument i");
  expect([status, stdout.trimEnd().split("\n").at(-1)?.split(/ +/)]).toEqual([
    1,
    ["0:00.000", "1", "1", "0", "Infinity"],
  ]);
  expect(stderr).toMatch(/^song\.dim:1:36: error: this sample is infinite/);
});

it.each([
  [["--class", "lead", "--when", "env > 5"], 0, /never holds/],
  [["--class", "lead", "--when", "evn < 0"], 1, /--when:1:1: error.*did you mean `env`/s],
  [["--class", "laed"], 1, /did you mean `lead`/],
  [["--class", "lead", "--from", "9"], 1, /ends at 0:02\.000/],
  [["--class", "lead", "--cycles", "0"], 2, /--cycles/],
  [[], 2, /--class/],
])("explains why %j gives no rows", async (args, status, words) => {
  expect(await trace(...args)).toMatchObject({ status, stdout: "", stderr: expect.stringMatching(words) });
});
