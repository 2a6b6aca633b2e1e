import { expect, it } from "vitest";
import { eventually, Folder } from "../../support/command.js";

const SONG = `instrument lead
{
init: env = 1;
run:  env -= 0.25;
      output env / 2;
}
block main { tempo 60; matrix 1/4 { select [ . lead ] } }`;

const debug = (commands: string[], args: string[] = [], song = SONG) =>
  new Folder({ "song.dim": song }).run(["debug", "song.dim", "--sample-rate", "1000", ...args], {
    input: commands.join("\n"),
  });

it("stops, shows, changes and goes on, and a mistyped command loses nothing", async () => {
  const commands = ["continue", "prnit env", "print env", "set env = 8", "cycle", "print output", "delete", "continue"];
  const { status, stdout, stderr } = await debug(commands, ["-b", "when env < 0 in lead"]);
  const lead = "  instrument lead, in main, from 0:01.000 to 0:02.000";
  expect(stdout.split("\n").slice(4)).toEqual([
    "Breakpoint 1: when env < 0 in lead",
    "Breakpoint 1 (when env < 0 in lead) at 0:01.004, sample 1004",
    ...[lead, "  song.dim:6, the end of cycle 4", "    6 | }"],
    "env = -0.25",
    "env = 8",
    "Stepped at 0:01.005, sample 1005",
    ...[lead, "  song.dim:6, the end of cycle 5", "    6 | }"],
    "output = 3.875",
    "Deleted 1 breakpoint.",
    "The piece ends at 0:02.000, sample 2000",
    "",
  ]);
  expect([status, stderr]).toEqual([0, expect.stringMatching(/no command called `prnit`.*did you mean `print`/s)]);
});

it("stops at a run-time error, and then ends with status 1", async () => {
  const { status, stdout, stderr } = await debug(
    ["c", "p env", "quit", "help"],
    [],
    SONG.replace("env / 2", "1 / env"),
  );
  expect(stdout).toMatch(/Error at 0:01\.003, sample 1003\n.*\n.*\n {4}5 \| +output 1 \/ env;\nenv = 0\n$/);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^song\.dim:5:7: error: this sample is infinite/)]);
});

it("pauses a run at Ctrl-C, and takes the next command", async () => {
  const slow = 'instrument lead { init: print "started"; } block main { tempo 60; matrix 500 { select lead } }';
  const input = "break when lifetime < 0 in lead\ncontinue\nprint length\n";
  const { child, stdout, result } = new Folder({ "song.dim": slow }).start("debug song.dim", { input });
  await eventually(() => expect(stdout()).toMatch(/^started$/m));
  child.kill("SIGINT");
  expect(await result).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^Paused at .*^length = 88200000$/ms),
  });
});

it.each([
  [["debug"], 2, /needs a song/],
  [["debug", "-"], 2, /must be a file/],
  [["debug", "sogn.dim"], 1, /song\.dim/],
  [["debug", "broken.dim"], 1, /^broken\.dim:1:\d+: error/],
  [["debug", "song.dim", "--block", "verse"], 1, /`verse`/],
  [["debug", "song.dim", "-b", "laed"], 1, /did you mean `lead`/],
])("explains why %j can't start", async (args, status, words) => {
  const folder = new Folder({ "song.dim": SONG, "broken.dim": "block main { tempo bpm; }" });
  expect(await folder.run(args)).toMatchObject({ status, stderr: expect.stringMatching(words) });
});
