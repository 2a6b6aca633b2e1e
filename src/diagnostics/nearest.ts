/** Insertions, deletions, substitutions and swaps of neighbours that turn one text into the other, up to `enough`. */
function editDistance(from: string, to: string, enough: number): number {
  let twoBack: number[] = [];
  let previous = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (let i = 1; i <= from.length; i++) {
    const row = [i];
    for (let j = 1; j <= to.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (from[i - 1] === to[j - 1] ? 0 : 1));
      const swapped = i > 1 && j > 1 && from[i - 1] === to[j - 2] && from[i - 2] === to[j - 1];
      if (swapped) row[j] = Math.min(row[j], twoBack[j - 2] + 1);
    }
    if (Math.min(...row) >= enough) return enough;
    twoBack = previous;
    previous = row;
  }
  return previous[to.length];
}

const LONGEST_COMPARED = 64;
/** Only a generated song has more names, and its errors shouldn't take long to report. */
const MOST_COMPARED = 3000;

/** The candidate that `name` is most likely a slip for, if any is close. The first of equals wins. */
export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > LONGEST_COMPARED) return undefined;
  const wanted = name.toLowerCase();
  let best: string | undefined;
  const allowed = Math.min(Math.max(1, Math.floor(wanted.length / 3)), 3);
  // A word that is spelt by ear starts right, and may go further astray: `snair`.
  const allowedByEar = wanted.length >= 5 ? Math.max(allowed, 2) : allowed;
  let bestDistance = allowedByEar + 1;
  let compared = 0;
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - wanted.length) >= bestDistance) continue;
    if (++compared > MOST_COMPARED) break;
    const distance = editDistance(wanted, candidate.toLowerCase(), bestDistance);
    if (distance < bestDistance && (distance <= allowed || candidate.startsWith(wanted.slice(0, 3)))) {
      best = candidate;
      bestDistance = distance;
    }
  }
  return best;
}
