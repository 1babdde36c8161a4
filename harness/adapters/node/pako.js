// pako, through its Inflate and Deflate classes, on which its functions are built.

import { createRequire } from "node:module";
import { Deflate, Inflate, Z_FINISH, Z_FULL_FLUSH, Z_NO_FLUSH, Z_SYNC_FLUSH } from "pako";
import { serve } from "./protocol.js";

const FLUSHES = /** @type {const} */ ({ none: Z_NO_FLUSH, sync: Z_SYNC_FLUSH, full: Z_FULL_FLUSH });

await serve({
  abilities: "dictionary level window chunks splits sync-flush full-flush",
  about: `pako ${createRequire(import.meta.url)("./package.json").dependencies.pako}`,
  run({ role, format, level, window, dictionary, pieces }, reply) {
    const windowBits = { raw: -window, zlib: window, gzip: window + 16 }[format];
    const options = { level, windowBits, raw: format === "raw", ...(dictionary && { dictionary }) };
    const stream = role === "decoder" ? new Inflate(options) : new Deflate(options);
    stream.onData = reply.write;
    const last = pieces.at(-1)?.flush ? undefined : pieces.pop();
    for (const { bytes, flush } of pieces) {
      stream.push(bytes, FLUSHES[flush ?? "none"]);
      if (flush) reply.flushed();
    }
    stream.push(last?.bytes ?? new Uint8Array(), Z_FINISH);
    if (stream.err) throw new Error(stream.msg);
  },
});
