// Sizes are in CSS pixels.
const GAP = 8;
const NARROWEST = 400;
const LOWEST = 140;
const HIGHEST = 250;
/** A tile that is this many times as wide as it is high shows the most. */
const BEST_ASPECT = 2.7;
const LOWEST_ROOMY = 185;

/** The largest tiles that put all beds in sight. If none do, the smallest, and the ward scrolls. */
export function tileGrid(count, width, height) {
  const share = (length, parts) => Math.floor((length - GAP * (parts - 1)) / parts);
  const most = Math.max(1, Math.floor((width + GAP) / (NARROWEST + GAP)));
  let best = { columns: most, rowHeight: LOWEST, size: 0 };
  for (let columns = most; columns >= Math.min(2, most); columns--) {
    const rowHeight = Math.min(HIGHEST, share(height, Math.ceil(count / columns)));
    const size = Math.min(rowHeight, share(width, columns) / BEST_ASPECT);
    if (rowHeight >= LOWEST && size >= best.size) best = { columns, rowHeight, size };
  }
  return { columns: best.columns, rowHeight: best.rowHeight, dense: best.rowHeight < LOWEST_ROOMY };
}
