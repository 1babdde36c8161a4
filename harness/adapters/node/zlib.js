// Node's own zlib, through its streams.

import { finished } from "node:stream/promises";
import zlib from "node:zlib";
import { serve } from "./protocol.js";

const CLASSES = {
  decoder: { raw: zlib.InflateRaw, zlib: zlib.Inflate, gzip: zlib.Gunzip },
  encoder: { raw: zlib.DeflateRaw, zlib: zlib.Deflate, gzip: zlib.Gzip },
};
const FLUSHES = { sync: zlib.constants.Z_SYNC_FLUSH, full: zlib.constants.Z_FULL_FLUSH };

await serve({
  abilities: "dictionary level window chunks splits sync-flush full-flush",
  about: `Node ${process.versions.node}, on Chromium's zlib ${process.versions.zlib}`,
  async run({ role, format, level, window, dictionary, pieces }, reply) {
    const Class = /** @type {any} */ (CLASSES[role][format]);
    /** @type {zlib.Deflate} */
    const stream = new Class({ level, windowBits: window, dictionary });
    stream.on("data", reply.write);
    // A decoder's output can end before its input does.
    const ended = finished(stream, { writable: false });
    for (const { bytes, flush } of pieces) {
      stream.write(bytes);
      if (flush) {
        await new Promise((resolve) => stream.flush(FLUSHES[flush], () => setImmediate(resolve)));
        reply.flushed();
      }
    }
    stream.end();
    await ended.finally(() => stream.destroy());
  },
});
