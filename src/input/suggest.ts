/** Drives, sheets and columns come from the user's files, and can be many thousands. */
const MOST_LISTED = 80;

/** The end of a message about an unknown word: the nearest known one, if any is near, and a list of them. */
export function suggest(word: string, known: readonly string[]): string {
  const distances = known.map((candidate) => editDistance(word.toLowerCase(), candidate.toLowerCase()));
  const least = distances.reduce((one, other) => Math.min(one, other), Number.POSITIVE_INFINITY);
  const nearest =
    least <= Math.max(1, word.length / 3)
      ? known[distances.indexOf(least)]
      : known.find((candidate) => word.length >= 3 && candidate.toLowerCase().startsWith(word.toLowerCase()));
  const more = known.length > MOST_LISTED ? ` and ${known.length - MOST_LISTED} more` : "";
  return `${nearest ? `Did you mean "${nearest}"? ` : ""}Known: ${known.slice(0, MOST_LISTED).join(", ")}${more}.`;
}

function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (let i = 1; i <= from.length; i++) {
    const next = [i];
    for (let j = 1; j <= to.length; j++) {
      next[j] = Math.min(row[j] + 1, next[j - 1] + 1, row[j - 1] + (from[i - 1] === to[j - 1] ? 0 : 1));
    }
    row = next;
  }
  return row[to.length];
}
