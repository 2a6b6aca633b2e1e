export const TAG_NAMES = ["title", "artist", "album", "date", "genre", "track", "comment"] as const;

export type TagName = (typeof TAG_NAMES)[number];

/** Text in any script. An empty tag is left out. */
export type Tags = { readonly [Name in TagName]?: string };

const MOST_TAG_CHARACTERS = 65_536;

/** The tags that have text, always in one order, so that the same tags give the same bytes. */
export function listTags(tags: Tags = {}): [TagName, string][] {
  return TAG_NAMES.flatMap((name): [TagName, string][] => (tags[name] ? [[name, tags[name]]] : []));
}

/** Why these can't be written, if they can't. */
export function problemWithTags(tags: unknown): string | undefined {
  if (typeof tags !== "object" || tags === null || Array.isArray(tags)) return "the tags must be an object of texts";
  for (const [name, text] of Object.entries(tags)) {
    if (!TAG_NAMES.some((known) => known === name)) {
      return `there is no tag ${JSON.stringify(name)}; there are ${TAG_NAMES.join(", ")}`;
    }
    if (text === undefined) continue;
    if (typeof text !== "string") return `the tag ${name} must be text`;
    // WAV and ID3 end their text at one.
    if (text.includes("\0")) return `the tag ${name} holds a zero character (NUL)`;
    if (text.length > MOST_TAG_CHARACTERS) return `the tag ${name} is longer than ${MOST_TAG_CHARACTERS} characters`;
  }
  return undefined;
}
