import type { Timeline } from "../document.js";
import type { Content } from "../markup.js";
import { colourClass } from "../theme.js";
import { createRuler, drawXAxis, drawYAxis, extentOf, type Ruler, X_AXIS_HEIGHT, yTitle } from "./axes.js";
import { along, LabelSpace, spread } from "./labels.js";
import { drawLanes, LANE_KEYS } from "./lanes.js";
import { drawLegend, type LegendEntry } from "./legend.js";
import { type Box, boxPath, clipped, contains, type Drawing, fill, linePath, type Point, stroke } from "./marks.js";
import { fitText } from "./text-size.js";

const LEFT_PX = 36;
const RIGHT_PX = 10;
const THRESHOLD_LOOK = { "stroke-dasharray": "5 4" };
const GAP_LOOK = { opacity: 0.7 };
const MOST_NAMED_CELLS = 40;

/** Where a timeline of this width puts each x. */
export function timelineRuler({ x, at }: Timeline, width: number): Ruler {
  return createRuler({ ...x, domain: x.domain ?? extentOf(at) }, [], [LEFT_PX, width - RIGHT_PX], 90);
}

export function drawTimeline(timeline: Timeline, width: number): Drawing {
  const { cells, lanes, thresholdDbm, gaps = [], marks = [] } = timeline;
  const title = yTitle("Level (dBm)", width);
  const plot = { x: LEFT_PX, y: title.height, width: width - LEFT_PX - RIGHT_PX, height: width < 500 ? 180 : 220 };
  const x = timelineRuler(timeline, width);
  const extremes = [...cells.flatMap(({ levelDbm }) => extentOf(levelDbm)), thresholdDbm];
  const y = createRuler({ label: "" }, extremes, [plot.y + plot.height, plot.y], 45);

  const served = new Set(lanes.flatMap(({ stays }) => stays.map(({ cell }) => cell)));
  const colours = new Map(cells.map(({ id, colour }, index) => [id, colourClass(colour ?? index)]));
  const columns = timeline.at.map(x.pixelOf);
  const curves = cells.map(({ id, levelDbm }) => ({
    id,
    isServed: served.size === 0 || served.has(id) || cells.length <= 3,
    points: listedPoints(columns, levelDbm, y),
  }));
  const [foreground, background] = [true, false].map((wanted) => curves.filter(({ isServed }) => isServed === wanted));
  const threshold = [plot.x + plot.width, plot.x].map((pixel) => ({ x: pixel, y: y.pixelOf(thresholdDbm) }));

  const laneDrawing = drawLanes(timeline, x, { ...plot, y: plot.y + plot.height + 8 }, colours);
  const whole = { ...plot, height: plot.height + 12 + laneDrawing.height };
  const gapBoxes = gaps.map(({ from, to }) => ({
    ...plot,
    x: x.pixelOf(from),
    width: x.pixelOf(to) - x.pixelOf(from),
  }));
  const markLines = marks.map(({ at }) =>
    [whole.y, whole.y + whole.height].map((end) => ({ x: x.pixelOf(at), y: end })),
  );

  const space = new LabelSpace({ ...plot, y: plot.y - 12, height: plot.height + 12 });
  for (const line of [...foreground.map(({ points }) => points), threshold, ...markLines]) space.addLine(line);
  const labels = [
    marks.map(({ label }, index) => {
      const anchors = [0, 16, 32].map((down) => ({ x: markLines[index][0].x, y: plot.y + down }));
      return space.place({ words: label, classes: "ink strong", anchors, distancesPx: [4] });
    }),
    space.place({ words: "threshold", classes: "ink", anchors: spread(along(threshold, 20), 30), distancesPx: [4] }),
    foreground.slice(0, MOST_NAMED_CELLS).map(({ id, points }) => labelPeak(id, points, colours.get(id), space, plot)),
  ];
  const keys: LegendEntry[] = [...(lanes.length > 0 ? LANE_KEYS : [])];
  if (background.length > 0) keys.push({ name: "cells that never serve", key: stroke("M-9 0h18", "faint") });
  if (gaps.length > 0) keys.push({ name: "no samples", key: fill("M-8-6h16v12h-16z", "grid", GAP_LOOK) });
  const bottom = whole.y + whole.height + X_AXIS_HEIGHT;
  const legend = drawLegend(keys, bottom, width);
  const lineWidth = columns.length > plot.width / 2 ? 1.1 : 1.6;
  return {
    height: bottom + legend.height,
    content: [
      title.content,
      drawYAxis(y, plot),
      clipped({ ...plot, y: plot.y - 2, height: plot.height + 4 }, [
        fill(gapBoxes.map(boxPath).join(""), "grid", GAP_LOOK),
        stroke(background.map(({ points }) => linePath(points)).join(""), "faint", 0.8),
        foreground.map(({ id, points }) => stroke(linePath(points), colours.get(id) ?? "muted", lineWidth)),
      ]),
      stroke(linePath(threshold), "ink", 1, THRESHOLD_LOOK),
      markLines.map((line) => contains(plot, line[0]) && stroke(linePath(line), "muted", 1)),
      laneDrawing.content,
      drawXAxis(x, whole, timeline.x.label, width),
      labels,
      legend.content,
    ],
  };
}

/** Most cells of a long drive are listed only briefly, so a stretch without the cell is one missing point. */
function listedPoints(columns: readonly number[], levelDbm: readonly number[], y: Ruler): Point[] {
  const points: Point[] = [];
  levelDbm.forEach((level, index) => {
    if (Number.isFinite(level) || Number.isFinite(levelDbm[index - 1]))
      points.push({ x: columns[index], y: y.pixelOf(level) });
  });
  return points;
}

function labelPeak(id: string, points: Point[], colour: string | undefined, space: LabelSpace, plot: Box): Content {
  const highest = points.filter((point) => contains(plot, point)).sort((one, other) => one.y - other.y);
  const wish = { words: fitText(id, 110), classes: `strong ${colour}`, anchors: highest.slice(0, 8), distancesPx: [5] };
  return space.place({ ...wish, clearOfLines: true });
}
