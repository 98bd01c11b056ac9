import { distanceM } from "../../trace/geometry.js";
import { isStale } from "../../trace/stale.js";
import type { Trace } from "../../trace/trace.js";
import { listCut } from "./list-cut.js";
import { travelOf } from "./travel.js";

/** A cell that has been off the list for this many samples is given up. */
const MOST_UNLISTED = 40;

/** One cell along a stretch of a drive, from a sample that lists it. */
export interface Track {
  /** It begins by coming onto the list, so its first level is no fair draw. */
  entered: boolean;
  /** From the entry before, in metres or, without positions, in seconds. */
  step: number[];
  listed: boolean[];
  /** Where the cell is not listed, the level that it was below. */
  levelDbm: number[];
  /** log10 of the metres to the site; 0 where sites are not used. */
  decades: number[];
}

export interface TrackOptions {
  usePositions: boolean;
  /** Cells without a site are then left out. */
  useSites: boolean;
  gapS: number;
}

/** The tracks of each cell, by its id. */
export function cellTracks(traces: readonly Trace[], options: TrackOptions): Map<string, Track[]> {
  const tracks = new Map<string, Track[]>();
  const cutOf = listCut(traces);
  for (const trace of traces) {
    const { timeS, rowStart, rowCell, rowLevelDbm, cells } = trace;
    const travel = options.usePositions ? travelOf(trace) : undefined;
    const along = travel?.travelledM ?? timeS;
    const open = new Map<number, { track: Track; unlisted: number }>();
    let last = -1;
    for (let sample = 0; sample < timeS.length; sample++) {
      if (Number.isNaN(along[sample]) || rowStart[sample] === rowStart[sample + 1] || isStale(trace, sample)) continue;
      const goesOn = last >= 0 && timeS[sample] - timeS[last] <= options.gapS;
      if (!goesOn) open.clear();
      const levelsDbm = new Map<number, number>();
      for (let row = rowStart[sample]; row < rowStart[sample + 1]; row++) {
        const cell = rowCell[row];
        levelsDbm.set(cell, rowLevelDbm[row]);
        if (open.has(cell) || (options.useSites && !cells[cell].site)) continue;
        const track: Track = { entered: goesOn, step: [], listed: [], levelDbm: [], decades: [] };
        open.set(cell, { track, unlisted: 0 });
        if (!tracks.get(cells[cell].id)?.push(track)) tracks.set(cells[cell].id, [track]);
      }
      const cutDbm = cutOf(trace, sample);
      for (const [cell, state] of open) {
        const levelDbm = levelsDbm.get(cell) ?? cutDbm;
        state.unlisted = levelsDbm.has(cell) ? 0 : state.unlisted + 1;
        if (state.unlisted > MOST_UNLISTED || Number.isNaN(levelDbm)) {
          open.delete(cell);
          continue;
        }
        const [here, site] = [travel?.position[sample], options.useSites && cells[cell].site];
        state.track.step.push(state.track.step.length === 0 ? 0 : along[sample] - along[last]);
        state.track.listed.push(state.unlisted === 0);
        state.track.levelDbm.push(levelDbm);
        state.track.decades.push(here && site ? Math.log10(Math.max(1, distanceM(here, site))) : 0);
      }
      last = sample;
    }
  }
  return tracks;
}
