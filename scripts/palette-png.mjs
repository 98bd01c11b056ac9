import { crc32, deflateSync } from "node:zlib";

const SIGNATURE = Buffer.from("89504e470d0a1a0a", "hex");
/** Colours nearer than this to a commoner one give way to it, which leaves room for those of thin lines. */
const ALIKE = 7;

/** RGBA pixels as a PNG of at most 256 colours, which for a page is a third of the size. */
export function palettePng(rgba, width) {
  const height = rgba.length / 4 / width;
  const pixels = Array.from({ length: width * height }, (_, at) => rgba.readUIntBE(4 * at, 3));
  const counts = new Map();
  for (const colour of pixels) counts.set(colour, (counts.get(colour) ?? 0) + 1);
  const palette = [];
  for (const [colour] of [...counts].sort((one, other) => other[1] - one[1])) {
    if (palette.length < 256 && palette.every((taken) => distance(taken, colour) > ALIKE)) palette.push(colour);
  }
  const nearest = (colour) =>
    palette.reduce((best, taken, at) => (distance(taken, colour) < distance(palette[best], colour) ? at : best), 0);
  const indices = new Map([...counts.keys()].map((colour) => [colour, nearest(colour)]));
  // Each row begins with its filter, here 0 for none.
  const rows = Buffer.alloc(height * (width + 1));
  pixels.forEach((colour, at) => {
    rows[at + Math.floor(at / width) + 1] = indices.get(colour);
  });
  return Buffer.concat([
    SIGNATURE,
    chunk("IHDR", Buffer.concat([word(width), word(height), Buffer.of(8, 3, 0, 0, 0)])),
    chunk("PLTE", Buffer.from(palette.flatMap(channels))),
    chunk("IDAT", deflateSync(rows, { level: 9 })),
    chunk("IEND", Buffer.alloc(0)),
  ]);
}

function channels(colour) {
  return [colour >> 16, (colour >> 8) & 255, colour & 255];
}

function distance(one, other) {
  return Math.hypot(...channels(one).map((value, at) => value - channels(other)[at]));
}

function word(value) {
  return Buffer.of(value >>> 24, value >>> 16, value >>> 8, value);
}

function chunk(type, data) {
  const body = Buffer.concat([Buffer.from(type), data]);
  return Buffer.concat([word(data.length), body, word(crc32(body))]);
}
