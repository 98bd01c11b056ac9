import { scaleLinear } from "d3-scale";
import type { PlanePosition } from "../../trace/trace.js";
import type { RouteMap } from "../document.js";
import { type Content, tag } from "../markup.js";
import { formatNumber } from "../numbers.js";
import { colourClass } from "../theme.js";
import { extentOf } from "./axes.js";
import { LabelSpace, spread } from "./labels.js";
import { drawLegend, type LegendEntry } from "./legend.js";
import {
  type Box,
  boxPath,
  contains,
  type Drawing,
  isDrawable,
  linePath,
  type Point,
  stroke,
  symbol,
  text,
} from "./marks.js";
import { fitText, textWidth } from "./text-size.js";

/** Equal scales east and north. */
export interface MapProjection {
  frame: Box;
  metresPerPixel: number;
  pixelOf(position: PlanePosition): Point;
  positionAt(pixel: Point): PlanePosition;
}

const PADDING_PX = 36;
const LEAST_SPAN_M = 50;
const NEAR_SITE_M = 1000;
const SITE_SHAPE = 2;
const MARKER_SHAPES = [0, 6, 3, 1, 5, 4];
const CROWD = 30;

/** The view holds the route, the markers, and the sites that are not so far off as to shrink the route to a dot. */
export function mapProjection({ paths, markers, sites }: RouteMap, width: number): MapProjection {
  const route = [...paths.flat(), ...markers];
  const near = boundsOf(route.length > 0 ? route : sites);
  const reachM = Math.max(near.widthM, near.heightM, NEAR_SITE_M);
  const nearSites = sites.filter(
    ({ xM, yM }) => Math.max(Math.abs(xM - near.xM), Math.abs(yM - near.yM)) <= reachM * 1.5,
  );
  const { xM, yM, widthM, heightM } = boundsOf([...route, ...nearSites]);
  const tallest = Math.max(340, Math.min(480, width * 0.6));
  const metresPerPixel = Math.max(widthM / (width - 2 * PADDING_PX), heightM / (tallest - 2 * PADDING_PX));
  const height = Math.round(Math.max(130, heightM / metresPerPixel + 2 * PADDING_PX));
  return {
    frame: { x: 0, y: 0, width, height },
    metresPerPixel,
    pixelOf: (at) => ({ x: width / 2 + (at.xM - xM) / metresPerPixel, y: height / 2 - (at.yM - yM) / metresPerPixel }),
    positionAt: ({ x, y }) => ({
      xM: xM + (x - width / 2) * metresPerPixel,
      yM: yM - (y - height / 2) * metresPerPixel,
    }),
  };
}

function boundsOf(positions: readonly PlanePosition[]): PlanePosition & { widthM: number; heightM: number } {
  const [west, east] = extentOf(positions.map(({ xM }) => xM));
  const [south, north] = extentOf(positions.map(({ yM }) => yM));
  return {
    xM: (west + east) / 2 || 0,
    yM: (south + north) / 2 || 0,
    widthM: Math.max(east - west, LEAST_SPAN_M),
    heightM: Math.max(north - south, LEAST_SPAN_M),
  };
}

export function drawMap(map: RouteMap, width: number): Drawing {
  const view = mapProjection(map, width);
  const { frame } = view;
  const colourOf = cellColourer(map);
  const stretches = map.paths.flatMap((path) => stretchesOf(path, view));
  const sites = map.sites
    .map((site) => ({ ...view.pixelOf(site), id: site.id }))
    .filter((site) => contains(frame, site));
  const markers = map.markers.map((marker) => ({ ...marker, ...view.pixelOf(marker) })).filter(isDrawable);
  const groups = [...new Set(markers.map(({ group }) => group))].map((name, index) => ({
    name,
    shape: MARKER_SHAPES[index % MARKER_SHAPES.length],
    members: markers.filter(({ group }) => group === name),
  }));

  const space = new LabelSpace({ x: 3, y: 3, width: width - 6, height: frame.height - 6 });
  const furniture = drawScaleAndNorth(view, map.origin !== undefined, space);
  for (const { points } of stretches) space.addLine(points);
  for (const point of [...sites, ...markers]) space.addSymbol(point);
  const label = (words: string, classes: string, anchors: Point[], distancesPx: number[]): Content =>
    space.place({ words: fitText(words, width / 2), classes, anchors, distancesPx });
  const siteIds = new Set(sites.map(({ id }) => id));
  const labels = [
    groups.map(({ members }) =>
      members.map(
        (marker) => members.length <= CROWD && marker.label && label(marker.label, "ink", [marker], [9, 18, 30, 46]),
      ),
    ),
    map.paths.length === 1 && stretches.length > 0 && label("start", "muted", [stretches[0].points[0]], [8, 18]),
    sites.slice(0, 2 * CROWD).map((site) => label(site.id, `strong ${colourOf(site.id)}`, [site], [9, 18])),
    longestOfEachCell(stretches)
      .filter(({ cell }) => !siteIds.has(cell))
      .slice(0, width / 50)
      .map(({ cell, points }) => {
        const anchors = spread(points, 7).slice(1, -1);
        return space.place({
          words: fitText(cell, 110),
          classes: `strong ${colourOf(cell)}`,
          anchors,
          distancesPx: [7],
          clearOfLines: true,
        });
      }),
  ];
  const keys: LegendEntry[] = groups.map(({ name, shape }) => ({
    name,
    key: symbol({ x: 0, y: 0 }, shape, "ink", undefined, 0.8),
  }));
  if (sites.length > 0) {
    const beyond = map.sites.length - sites.length;
    const name = beyond > 0 ? `site (${formatNumber(beyond)} more beyond the map)` : "site";
    keys.push({ name, key: symbol({ x: 0, y: 0 }, SITE_SHAPE, "muted") });
  }
  const legend = drawLegend(keys, frame.height + 6, width);
  return {
    height: frame.height + 6 + legend.height,
    content: [
      stroke(boxPath({ x: 0.5, y: 0.5, width: width - 1, height: frame.height - 1 }), "grid"),
      stretches.map(({ cell, points }) =>
        tag(
          "g",
          {},
          cell && tag("title", {}, cell),
          stroke(linePath(points), colourOf(cell), map.paths.length > 4 ? 2.5 : 4),
        ),
      ),
      sites.map((site) => symbol(site, SITE_SHAPE, colourOf(site.id), site.id)),
      groups.map(({ shape, members }) =>
        members.map((marker) =>
          symbol(marker, shape, "ink", marker.label, members.length > CROWD ? 0.45 : members.length > 3 ? 0.6 : 0.8),
        ),
      ),
      furniture,
      labels,
      legend.content,
    ],
  };
}

/** Cells take their stated colour, or the next one as the route meets them. A site that never serves is grey. */
function cellColourer({ cells = [], paths }: RouteMap): (cell: string) => string {
  const colours = new Map(cells.map(({ id, colour }) => [id, colour]));
  for (const { cell } of paths.flat()) if (cell && !colours.has(cell)) colours.set(cell, colours.size);
  return (cell) => (colours.has(cell) ? colourClass(colours.get(cell)) : "muted");
}

interface Stretch {
  cell: string;
  points: Point[];
}

/** A path cut where its cell changes, without the points that lie within a pixel of the one before. */
function stretchesOf(path: RouteMap["paths"][number], view: MapProjection): Stretch[] {
  const stretches: Stretch[] = [];
  for (const position of path) {
    const point = view.pixelOf(position);
    if (!isDrawable(point)) continue;
    const cell = position.cell ?? "";
    const current = stretches.at(-1);
    const last = current?.points.at(-1);
    if (last && (current?.cell !== cell || Math.hypot(point.x - last.x, point.y - last.y) >= 1))
      current?.points.push(point);
    if (current?.cell !== cell) stretches.push({ cell, points: [point] });
  }
  return stretches;
}

function longestOfEachCell(stretches: readonly Stretch[]): Stretch[] {
  const reach = ({ points }: Stretch): number =>
    Math.hypot(points[0].x - points[points.length - 1].x, points[0].y - points[points.length - 1].y);
  const longest = new Map<string, Stretch>();
  for (const stretch of [...stretches].sort((one, other) => reach(other) - reach(one))) {
    if (stretch.cell && !longest.has(stretch.cell)) longest.set(stretch.cell, stretch);
  }
  return [...longest.values()];
}

function drawScaleAndNorth({ frame, metresPerPixel }: MapProjection, hasNorth: boolean, space: LabelSpace): Content {
  const lengthM =
    scaleLinear([0, 70 * metresPerPixel], [0, 1]).ticks(1)[1] ?? 10 ** Math.floor(Math.log10(70 * metresPerPixel));
  const length = lengthM / metresPerPixel;
  const words = lengthM >= 1000 ? `${formatNumber(lengthM / 1000)} km` : `${formatNumber(lengthM)} m`;
  const y = frame.height - 14;
  space.addBox({ x: 8, y: y - 8, width: length + textWidth(words) + 12, height: 16 });
  if (hasNorth) space.addBox({ x: frame.width - 24, y: 4, width: 20, height: 36 });
  return [
    stroke(`M12 ${y - 3}v6m0-3h${length.toFixed(1)}m0-3v6`, "muted"),
    text(18 + length, y, words, "muted halo"),
    hasNorth && [
      stroke(`M${frame.width - 14} 36v-14m-3 4l3-4 3 4`, "muted"),
      text(frame.width - 14, 13, "N", "muted", "middle"),
    ],
  ];
}
