// Checks what a player is asked, and writes it into the request that its workers get.
import { checkOptions, isSetting } from "../../api/checkOptions.js";
import { asTextOrBytes, isFileContent } from "../../api/givenFiles.js";
import type { FileContent } from "../../api/options.js";
import { DimhcsError, hasErrors } from "../../diagnostics/diagnostic.js";
import { decodeSource } from "../../syntax/decode.js";
import type { Change } from "./changes.js";
import type { NoteRequest, SongRequest } from "./jobs.js";
import type { ParameterValue, TriggerOptions } from "./types.js";

const requiring = ({ required = [] }: SongRequest, names: readonly string[]): string[] => [...required, ...names];

export function settingsChange(values: Readonly<Record<string, ParameterValue | undefined>>): Change {
  if (values?.constructor !== Object) throw new TypeError("`set` takes a name and a value, or an object of them");
  const given = Object.entries(values).flatMap(([name, value]) => (value === undefined ? [] : [{ name, value }]));
  for (const { name, value } of given) {
    if (!isSetting(value))
      throw new TypeError(`\`${name}\` takes a number, a boolean or a string, not ${String(value)}`);
  }
  const [names, givenNames] = [Object.keys(values), given.map(({ name }) => name)];
  return (request) => {
    const settings = [...request.settings.filter(({ name }) => !names.includes(name)), ...given];
    return { ...request, settings, required: requiring(request, givenNames) };
  };
}

export function hearingChange(option: "solo" | "mute", given: string | readonly string[]): Change {
  checkOptions({ [option]: given ?? null });
  const names = [given].flat();
  return (request) => ({ ...request, [option]: names, required: requiring(request, names) });
}

export function textChange(source: FileContent): Change {
  if (!isFileContent(source)) throw new TypeError("a song is given as text or bytes");
  const content = asTextOrBytes(source);
  return (request) => {
    const { source, diagnostics } = decodeSource(content, request.song.path);
    if (hasErrors(diagnostics)) throw new DimhcsError(diagnostics);
    return { ...request, song: { ...request.song, text: source.text } };
  };
}

export function noteRequest(instrument: string, options: TriggerOptions, sampleRate: number): NoteRequest {
  const { pitch, velocity, set, seconds } = options;
  checkOptions({ ...options, instrument: instrument ?? null });
  if (seconds === undefined) return { instrument, pitch, velocity, set };
  if (!(seconds > 0 && Number.isFinite(seconds)))
    throw new TypeError(`\`seconds\` takes a length above 0, not ${seconds}`);
  return { instrument, pitch, velocity, set, samples: Math.max(Math.round(seconds * sampleRate), 1) };
}
