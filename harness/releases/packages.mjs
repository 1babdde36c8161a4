// One call of an npm package, as a server with no ability that a command could not have.
// Arguments: the package's folder, and the name of the call.

import { createRequire } from "node:module";
import { serve } from "../adapters/node/protocol.js";

const [folder, call] = process.argv.slice(2);
const library = createRequire(import.meta.url)(folder);

/** @type {Record<string, [string, import("../adapters/node/protocol.js").Library["run"]]>} */
const CALLS = {
  inflateRaw: ["", ({ pieces }, reply) => reply.write(library.inflateRaw(pieces[0].bytes) ?? [])],
  inflate: ["", ({ pieces }, reply) => reply.write(library.inflate(pieces[0].bytes) ?? [])],
  default: ["", ({ pieces, size }, reply) => reply.write(library(pieces[0].bytes, new Uint8Array(size)))],
  deflateSync: [
    "level",
    ({ pieces, level }, reply) => reply.write(library.deflateSync(pieces[0].bytes, { level })),
  ],
  Deflate: [
    "level chunks",
    ({ pieces, level }, reply) => {
      const stream = new library.Deflate({ level }, reply.write);
      pieces.forEach(({ bytes }, index) => stream.push(bytes, index === pieces.length - 1));
    },
  ],
};

const [abilities, run] = CALLS[call];
await serve({ abilities, about: call, run });
