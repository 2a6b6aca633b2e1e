// `npm test` tries a fifth of each property's cases and of each sweep. `npm run test:soak` tries them all.
const SCALE = Number(process.env.PROPERTY_SCALE ?? (process.env.npm_lifecycle_event === "test:soak" ? 1 : 0.2));

export const runs = (all: number): number => Math.ceil(all * SCALE);

export const some = <Item>(all: readonly Item[]): Item[] =>
  all.filter((_, index) => index % Math.ceil(1 / SCALE) === 0);

/** For a test that grows with its number of cases. */
export const SCALED_TIMEOUT = { timeout: 200_000 * Math.max(1, SCALE) };
