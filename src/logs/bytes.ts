import { joinBytes } from "../input/decode.js";
import { InputError } from "../input/error.js";
import { LOG_LIMITS, megabytes } from "./limits.js";
import type { LogSource } from "./log.js";

const CHUNK_BYTES = 1 << 16;
/** Deflate unpacks to at most 1,032 times its size, so this bounds what one step can produce. */
const PACKED_CHUNK_BYTES = 1 << 13;
const START_BYTES = 512;

export interface OpenedBytes {
  /** The first bytes, by which a kind of file is known. */
  start: Uint8Array;
  /** All bytes, the first included. */
  chunks: AsyncIterable<Uint8Array>;
}

/** A source's bytes in chunks of a bounded size, unpacked if they are gzipped. */
export async function openBytes(source: LogSource, warnings: string[]): Promise<OpenedBytes> {
  const opened = await peek(cut(source.bytes instanceof Uint8Array ? [source.bytes] : source.bytes, CHUNK_BYTES));
  const isGzip = opened.start[0] === 0x1f && opened.start[1] === 0x8b;
  return isGzip ? peek(cut(gunzip(opened.chunks, source.name, warnings), CHUNK_BYTES)) : opened;
}

export async function* limitBytes(chunks: AsyncIterable<Uint8Array>, limit: number, source: string) {
  let total = 0;
  for await (const chunk of chunks) {
    total += chunk.length;
    if (total > limit) throw tooLarge(limit, source);
    yield chunk;
  }
}

export function tooLarge(limit: number, source: string): InputError {
  const problem = `The file holds more than ${megabytes(limit)}, which is the limit for its kind. Split it into smaller text files.`;
  return new InputError(problem, { source });
}

async function* cut(
  chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
  size: number,
): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    for (let offset = 0; offset < chunk.length; offset += size) yield chunk.subarray(offset, offset + size);
  }
}

async function peek(chunks: AsyncGenerator<Uint8Array>): Promise<OpenedBytes> {
  let start: Uint8Array = new Uint8Array(0);
  while (start.length < START_BYTES) {
    const { done, value } = await chunks.next();
    if (done) break;
    start = joinBytes([start, value]);
  }
  async function* all() {
    try {
      yield start;
      yield* chunks;
    } finally {
      await chunks.return(undefined);
    }
  }
  return { start, chunks: all() };
}

async function* gunzip(chunks: AsyncIterable<Uint8Array>, source: string, warnings: string[]) {
  const { Gunzip } = await import("fflate");
  const unpacked: Uint8Array[] = [];
  const stream = new Gunzip((chunk) => unpacked.push(chunk));
  let packedBytes = 0;
  let unpackedBytes = 0;
  for await (const chunk of cut(chunks, PACKED_CHUNK_BYTES)) {
    try {
      stream.push(chunk);
    } catch {
      throw new InputError("The gzip data is damaged. Pack or copy the file again.", { source });
    }
    packedBytes += chunk.length;
    for (const part of unpacked) unpackedBytes += part.length;
    if (unpackedBytes > 1e7 + LOG_LIMITS.packingRatio * packedBytes) {
      const problem = `The file unpacks to more than ${LOG_LIMITS.packingRatio} times its size, which is the limit. If it is a log, unpack it first.`;
      throw new InputError(problem, { source });
    }
    yield* unpacked.splice(0);
  }
  try {
    stream.push(new Uint8Array(0), true);
  } catch {
    warnings.push("the gzip data ends early; what it holds was read");
  }
  yield* unpacked;
}
