// fflate: its Sync functions for input that comes whole, and its streams for the rest.

import { createRequire } from "node:module";
import * as fflate from "fflate";
import { serve } from "./protocol.js";

const FUNCTIONS = {
  decoder: { raw: fflate.inflateSync, zlib: fflate.unzlibSync, gzip: fflate.gunzipSync },
  encoder: { raw: fflate.deflateSync, zlib: fflate.zlibSync, gzip: fflate.gzipSync },
};
const CLASSES = {
  decoder: { raw: fflate.Inflate, zlib: fflate.Unzlib, gzip: fflate.Gunzip },
  encoder: { raw: fflate.Deflate, zlib: fflate.Zlib, gzip: fflate.Gzip },
};

await serve({
  abilities: "dictionary level chunks splits sync-flush",
  about: `fflate ${createRequire(import.meta.url)("./package.json").dependencies.fflate}`,
  run({ role, format, level, dictionary, pieces }, reply) {
    const options = { level: /** @type {fflate.DeflateOptions["level"]} */ (level), dictionary };
    const last = pieces.at(-1)?.flush ? undefined : pieces.pop();
    if (last && pieces.length === 0) return reply.write(FUNCTIONS[role][format](last.bytes, options));
    const stream = new CLASSES[role][format](options, reply.write);
    for (const { bytes, flush } of pieces) {
      stream.push(bytes);
      if (flush && "flush" in stream) {
        stream.flush(true);
        reply.flushed();
      }
    }
    stream.push(last?.bytes ?? new Uint8Array(), true);
  },
});
