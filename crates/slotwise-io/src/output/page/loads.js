// Resources that are shared or made of parts: where rows lie within a lane, and what they count for.

/** A shared lane is at most this many times as tall as another. */
const MOST_HEIGHTS = 6;

/** The load that gets the height of an ordinary lane: three in four of the `rows` are as large, and so have a label. */
export function usualLoad(rows) {
  return Float64Array.from(rows, (item) => item.load).sort()[rows.length >> 2] ?? Infinity;
}

/**
 * Stacks the rows of a shared lane by their sizes, the largest first and each as low as it can go. Returns how many
 * times as `tall` as usual the lane is, and for each row the `bands` from the bottom, as shares of that height.
 */
export function stackBySize(rows, size, usual) {
  const inOrder = rows.toSorted((a, b) => a.start - b.start);
  const longest = rows.reduce((most, item) => Math.max(most, item.end - item.start), 0);
  const [levels, loadOf] = [new Map(), (item) => Math.min(item.load, size)];
  const neighbours = (index) => {
    const [item, found] = [inOrder[index], []];
    for (let at = index - 1; at >= 0 && inOrder[at].start + longest > item.start; at--) if (inOrder[at].end > item.start) found.push(inOrder[at]);
    for (let at = index + 1; at < inOrder.length && inOrder[at].start < item.end; at++) found.push(inOrder[at]);
    return found;
  };
  let top = size;
  for (const index of [...inOrder.keys()].sort((a, b) => inOrder[b].load - inOrder[a].load)) {
    const load = loadOf(inOrder[index]);
    let from = 0;
    for (const [low, high] of neighbours(index).flatMap((other) => (levels.has(other) ? [levels.get(other)] : [])).sort((a, b) => a[0] - b[0])) {
      if (low < from + load) from = Math.max(from, high);
    }
    levels.set(inOrder[index], [from, from + load]);
    // Rows that fit by their sizes may still not fit as unbroken bands.
    top = Math.max(top, from + load);
  }
  return { tall: Math.min(Math.ceil(top / usual), MOST_HEIGHTS) || 1, bands: new Map([...levels].map(([item, band]) => [item, band.map((level) => level / top)])) };
}

/** Adds to the stretches in which a lane is taken through others. Rows come in order of start, each `on` such a lane. */
export function addShadow(shadows, item, on) {
  if (!(shadows.at(-1)?.end > item.start)) shadows.push({ start: item.start, end: item.end, causes: [] });
  const last = shadows.at(-1);
  last.end = Math.max(last.end, item.end);
  last.causes.push({ item, on });
}

/** What a resource adds to the stock: its places if any is shared, else 1. A whole and a member of a pool add nothing. */
export function supplyOf(lane) {
  return lane.parts || lane.pool ? 0 : (lane.size ?? 1);
}

/** What a row takes of that on one of the `lanes`, or would at least take. */
export function takenBy(item, lane, lanes) {
  if (!lane || lane.isShared) return item.load ?? 1;
  return lane.parts ? lane.parts.reduce((sum, part) => sum + supplyOf(lanes[part]), 0) : supplyOf(lane);
}
