// The flatelab server protocol, for any library.

/**
 * @typedef {object} Job
 * @property {"decoder" | "encoder"} role
 * @property {"raw" | "zlib" | "gzip"} format
 * @property {number} level
 * @property {number} window
 * @property {number} size Of the right output; ample if there is none.
 * @property {number} buffer 0 if any size will do.
 * @property {Uint8Array} [dictionary]
 * @property {{bytes: Uint8Array, flush?: "sync" | "full"}[]} pieces At least one.
 *
 * @typedef {object} Reply
 * @property {(bytes: Uint8Array) => void} write
 * @property {() => void} flushed
 *
 * @typedef {object} Library
 * @property {string} abilities
 * @property {string} about
 * @property {(job: Job, reply: Reply) => number | void | Promise<number | void>} run
 *   Throws to refuse. A decoder may give the number of bytes that it consumed.
 */

import { Buffer } from "node:buffer";
import { readSync, writeSync } from "node:fs";

/** @type {Uint8Array[]} */
const unsent = [];
let unsentBytes = 0;
let unread = Buffer.alloc(0);

/** @param {string} tag @param {Uint8Array | string} body */
function send(tag, body) {
  const [header, bytes] = [Buffer.alloc(5, tag), Buffer.from(body)];
  header.writeUInt32LE(bytes.length, 1);
  unsent.push(header, bytes);
  unsentBytes += 5 + bytes.length;
  if (unsentBytes < 65536 && "OM".includes(tag)) return;
  const all = Buffer.concat(unsent.splice(0));
  while (unsentBytes > 0) unsentBytes -= writeSync(1, all, all.length - unsentBytes);
}

/** Exits at the end of the input. @param {number} length */
function read(length) {
  while (unread.length < length) {
    const more = Buffer.allocUnsafe(65536);
    const count = readSync(0, more);
    if (count === 0) process.exit();
    unread = Buffer.concat([unread, more.subarray(0, count)]);
  }
  const bytes = unread.subarray(0, length);
  unread = unread.subarray(length);
  return bytes;
}

/** @returns {Job} */
function readJob() {
  const job = /** @type {any} */ ({ pieces: [] });
  for (;;) {
    const header = read(5);
    const [tag, body] = [String.fromCharCode(header[0]), read(header.readUInt32LE(1))];
    if (tag === "E") return job.pieces.length ? job : { ...job, pieces: [{ bytes: body }] };
    if (tag === "D") job.dictionary = new Uint8Array(body);
    if ("ISF".includes(tag)) {
      job.pieces.push({ bytes: new Uint8Array(body), flush: { S: "sync", F: "full" }[tag] });
    }
    for (const [name, value] of tag === "J" ? `${body}`.split(" ").map((it) => it.split("=")) : []) {
      job[name] = /^\d+$/.test(value) ? Number(value) : value;
    }
  }
}

/** @param {Library} library */
export async function serve({ abilities, about, run }) {
  send("H", `flatelab/1 ${abilities}\n${about}`);
  for (;;) {
    const job = readJob();
    try {
      const consumed = await run(job, { write: (it) => send("O", it), flushed: () => send("M", "") });
      send("A", `${consumed ?? ""}`);
    } catch (error) {
      // These two come from the runtime, where a library lost its way.
      send(error instanceof TypeError || error instanceof RangeError ? "C" : "R", `${error}`);
    }
  }
}
