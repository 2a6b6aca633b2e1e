// Stacks block instances: a block's label takes one row, and below it each of its tracks has rows of its own.

/** Deeper blocks are left out once the picture would need more rows than this. */
const MOST_ROWS: number = 28;

export interface BlockRows {
  readonly rowCount: number;
  /** For each instance: its first row, and how many it covers. An instance that is left out covers none. */
  readonly row: Int32Array;
  readonly rows: Int32Array;
}

/** A parent has a lower index than its children, and instance 0 is the root. */
function stackTo(deepest: number, parent: Int32Array, track: Int32Array, depth: Uint8Array): BlockRows {
  const count = parent.length;
  const rows = new Int32Array(count);
  const lanesByParent = new Map<number, Map<number, number>>();
  for (let index = count - 1; index >= 0; index--) {
    if (depth[index] > deepest) continue;
    const lanes = lanesByParent.get(index);
    rows[index] = 1;
    // From here on a lane holds its offset in place of its height.
    for (const [lane, height] of [...(lanes ?? [])].sort(([a], [b]) => a - b)) {
      lanes?.set(lane, rows[index]);
      rows[index] += height;
    }
    const siblings = lanesByParent.get(parent[index]) ?? new Map<number, number>();
    siblings.set(track[index], Math.max(siblings.get(track[index]) ?? 0, rows[index]));
    lanesByParent.set(parent[index], siblings);
  }
  const row = new Int32Array(count);
  for (let index = 1; index < count; index++) {
    if (rows[index] > 0) row[index] = row[parent[index]] + (lanesByParent.get(parent[index])?.get(track[index]) ?? 0);
  }
  return { rowCount: rows[0] ?? 0, row, rows };
}

/** Tracks are stacked in the order of their numbers. The root's own children are always shown. */
export function stackBlocks(parent: Int32Array, track: Int32Array): BlockRows {
  const depth = new Uint8Array(parent.length);
  let deepest = 0;
  for (let index = 1; index < parent.length; index++) {
    depth[index] = depth[parent[index]] + 1;
    deepest = Math.max(deepest, depth[index]);
  }
  let best = stackTo(1, parent, track, depth);
  for (let tried = 2; tried <= deepest; tried++) {
    const deeper = stackTo(tried, parent, track, depth);
    if (deeper.rowCount > MOST_ROWS) break;
    best = deeper;
  }
  return best;
}
