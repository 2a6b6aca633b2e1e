import { noPlayer, playerFailed } from "../../src/api/messages.js";
import { cannotListen } from "../../src/hosts/live/messages.js";
import { diagnosticsOf } from "../../src/hosts/player/messages.js";
import { integers, wavFile } from "../support/audioFiles.js";
import { call, command, type MessageCases, main, playing, worded } from "../support/messageCases.js";

const NOTE = { "song.dim": main("matrix 1/64 { select organ }") };
const BROKEN_NODE = { NODE_OPTIONS: "--require ./break.cjs" };

export const cases: MessageCases = {
  clipping: command("song.dim --json", { "song.dim": playing("output 2;") }),
  silence: command("song.dim --json", { "song.dim": playing("output 0;") }),
  "file-exists": command("init song.dim", NOTE),
  "overwrites-input": command("song.dim -o kick.wav --json", {
    "song.dim": playing('addwave default "kick.wav"; output selected_wave[lifetime];'),
    "kick.wav": wavFile(integers([1, 2], 2)),
  }),
  "unwritable-file": command("song.dim -o out.wav --json", { ...NOTE, "out.wav/notes.txt": "" }),
  usage: command("song.dim --bit-depth 12", NOTE),
  internal: command(
    "check song.dim",
    { ...NOTE, "break.cjs": 'String.prototype.normalize = () => { throw new Error("something broke"); };' },
    BROKEN_NODE,
  ),
  "no-player": worded("no player is installed", noPlayer()),
  "player-failed": worded("the player finds no device", playerFailed("aplay", "no such device")),
  "port-unavailable": worded("the port is taken", cannotListen(8000, "another program has it")),
  "render-failed": call("(a page's worker fails)", () =>
    diagnosticsOf(new Error("out of memory"), { path: "song.dim" }),
  ),
};
