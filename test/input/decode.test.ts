import fc from "fast-check";
import { expect, it } from "vitest";
import { csvLine, unguardText } from "../../src/input/csv-text.js";
import { decodeText, StreamDecoder } from "../../src/input/decode.js";

const TEXT = "name: Süd – 東京 🚄\nspeed: 5\n".repeat(40);
const ENCODED = {
  "UTF-8": Buffer.from(TEXT),
  "UTF-8 with a mark": Buffer.from(`\uFEFF${TEXT}`),
  "UTF-16": Buffer.from(TEXT, "utf16le"),
  "UTF-16 with a mark": Buffer.from(`\uFEFF${TEXT}`, "utf16le"),
  "big-endian UTF-16": Buffer.from(TEXT, "utf16le").swap16(),
  "big-endian UTF-16 with a mark": Buffer.from(`\uFEFF${TEXT}`, "utf16le").swap16(),
};

function inPieces(bytes, size) {
  const decoder = new StreamDecoder();
  let text = "";
  for (let at = 0; at < bytes.length; at += size) text += decoder.decode(bytes.subarray(at, at + size), false);
  return text + decoder.decode(new Uint8Array(0), true);
}

it.each(Object.entries(ENCODED))("decodes %s, whole or in pieces", (_, bytes) => {
  expect(decodeText(bytes)).toBe(TEXT);
  for (const size of [1, 7, 513]) expect(inPieces(bytes, size)).toBe(TEXT);
});

it("takes what is not UTF-8 for Windows-1252, or for the code page asked", () => {
  expect(decodeText(Uint8Array.of(0x53, 0xfc, 0x64, 0x20, 0x96, 0x20, 0x80))).toBe("Süd – €");
  expect(decodeText(Uint8Array.of(0xcc, 0xee, 0xf1, 0xf2), "windows-1251")).toBe("Мост");
  expect(decodeText(Buffer.concat([Buffer.from("Süd "), Uint8Array.of(0xb0)]))).toBe("Süd °");
  expect(() => decodeText(Uint8Array.of(65), "klingon")).toThrow(/Unknown encoding "klingon"/);
});

it("gives the same text for any bytes, wherever they are cut", () => {
  const property = fc.property(
    fc.uint8Array({ minLength: 600, maxLength: 900 }),
    fc.integer({ min: 1, max: 99 }),
    (bytes, size) => {
      expect(inPieces(bytes, size)).toBe(decodeText(bytes));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 30 });
});

it("writes CSV in which a text never becomes a formula, and a number stays one", () => {
  expect(csvLine(["=1+1", "+a", "-b", "@c", " =d", -80.5, 'say "hi", twice', Number.NaN, undefined, true])).toBe(
    `'=1+1,'+a,'-b,'@c,' =d,-80.5,"say ""hi"", twice",,,true\n`,
  );
  for (const text of ["=A1", "'=A1", "''-x", "'plain", "plain"])
    expect(unguardText(csvLine([text]).trimEnd())).toBe(text);
});
