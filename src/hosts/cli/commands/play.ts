import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deliver, fileTarget, type Written } from "../../../api/delivery.js";
import { noPlayer, playerFailed } from "../../../api/messages.js";
import type { ByteSink } from "../../../audio/meteredEncoder.js";
import type { Encoding } from "../../../audio/writers/encoder.js";
import { type Diagnostic, DimhcsError, diagnoseFile } from "../../../diagnostics/diagnostic.js";
import { formatTime } from "../../../diagnostics/runtimeFault.js";
import { unlessFinished } from "../../node/cleanUp.js";
import { writeFiles } from "../../node/outputs.js";
import { Playback, PlayerLeft } from "../../node/playback.js";
import { type PlayerProgram, playersFor } from "../../node/players.js";
import type { Flags } from "../command.js";
import { encodingOf, requireFit } from "../encoding.js";
import type { Outcome } from "../outcome.js";
import { runSession, type Session } from "../session.js";
import { songOptions } from "../songOptions.js";
import { describeSound, summarise, warningsAbout } from "../summary.js";

interface Played {
  /** Present if the player failed. */
  readonly complaint?: string;
  /** Present if it was given the whole sound. */
  readonly measured?: Written;
}

type Feed = (playback: Playback) => Promise<Written>;

/** An error, or a save under `--watch`, stops the sound. */
async function runPlayer(playback: Playback, { options }: Session, feed: Feed): Promise<Played> {
  const stop = (): void => playback.stop();
  options.signal?.addEventListener("abort", stop);
  try {
    const measured = await feed(playback).catch((error: unknown) => {
      if (error instanceof PlayerLeft) return undefined;
      throw error;
    });
    const complaint = await playback.ended;
    options.signal?.throwIfAborted();
    return { complaint, measured };
  } finally {
    options.signal?.removeEventListener("abort", stop);
    stop();
    await playback.ended;
  }
}

async function encodeInto(sink: ByteSink, { take }: Session, encoding: Encoding): Promise<Written> {
  let measured!: Written;
  await deliver(take, [fileTarget(sink, encoding, (written) => (measured = written))]);
  return measured;
}

function withoutHeader(sink: ByteSink): ByteSink {
  let isFirst = true;
  const write = (bytes: Uint8Array): void | Promise<void> => {
    const start = isFirst ? Buffer.from(bytes).indexOf("data") + 8 : 0;
    isFirst = false;
    return sink.write(bytes.subarray(start));
  };
  return { write, close: () => sink.close() };
}

async function playFromFile(player: PlayerProgram, session: Session, encoding: Encoding): Promise<Played> {
  const folder = mkdtempSync(join(tmpdir(), "dimhcs-"));
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  const finish = unlessFinished(remove);
  try {
    const path = join(folder, "song.wav");
    session.progressLabel = session.path;
    const measured = await writeFiles([], (outputs) => encodeInto(outputs.open(path), session, encoding));
    session.reporter.endProgress();
    const { command, args, pathVariable } = player;
    const started = pathVariable
      ? new Playback(command, args, { [pathVariable]: path })
      : new Playback(command, [...args, path]);
    return await runPlayer(started, session, async (playback) => {
      playback.close();
      return measured;
    });
  } finally {
    remove();
    finish();
  }
}

function playWith(player: PlayerProgram, session: Session, encoding: Encoding): Promise<Played> {
  if (player.takes === "file") return playFromFile(player, session, encoding);
  return runPlayer(new Playback(player.command, player.args), session, (playback) =>
    encodeInto(player.takes === "samples" ? withoutHeader(playback) : playback, session, encoding),
  );
}

function outcomeOf(session: Session, encoding: Encoding, measured: Written | undefined): Outcome {
  const { take, reporter, path } = session;
  const { report, seed } = take.piece;
  const summary = measured && summarise(path, measured, encoding, take, session.lap());
  const diagnostics = [...report.diagnostics, ...(measured ? warningsAbout(path, measured, encoding, take) : [])];
  reporter.problems(diagnostics);
  if (summary) reporter.note(describeSound(summary));
  return { ok: true, ...{ ...summary, seed, files: report.files }, diagnostics };
}

/** A player may be installed where its sound server isn't running, so each is tried in turn. */
async function play(session: Session, encoding: Encoding): Promise<Outcome> {
  const { take, reporter, path } = session;
  requireFit(encoding, take, path);
  const failures: Diagnostic[] = [];
  for (const player of playersFor({ ...encoding, ...take.shape })) {
    const length = formatTime(take.shape.length / take.shape.sampleRate);
    reporter.note(
      failures.length === 0
        ? `playing ${path} (${length}) with ${player.command}`
        : `that failed; trying ${player.command}`,
    );
    const { complaint, measured } = await playWith(player, session, encoding);
    if (complaint === undefined) return outcomeOf(session, encoding, measured);
    failures.push(diagnoseFile(playerFailed(player.command, complaint), path));
  }
  throw new DimhcsError(failures.length > 0 ? failures : [diagnoseFile(noPlayer(), path)]);
}

export async function run([song]: readonly string[], flags: Flags): Promise<number> {
  const options = songOptions(flags, song);
  const encoding = encodingOf("wav", flags, options);
  return runSession(song, flags, options, (session) => play(session, encoding));
}
