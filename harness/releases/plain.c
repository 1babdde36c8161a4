/* A conventional libFuzzer target for zlib, to hold `flatelab fuzz` against.
 * A few bytes give the parameters, and the rest is the data. With ENCODER it
 * deflates and inflates again; without, it inflates and waits for a crash. */

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { GZIP = 16, HEAD = 8, ROOM = 1 << 20 };

static Bytef out[ROOM];

/* Feeds the data in pieces, and gives the size of the output. */
static uLong pump(z_stream *s, int (*step)(z_streamp, int), const uint8_t *data,
                  size_t size, const uint8_t *head, int flush, int last_flush) {
    uInt piece = head[0] ? head[0] : ROOM, room = head[1] ? head[1] + 6 : ROOM;
    int status = Z_OK;
    s->next_in = (Bytef *)data;
    s->next_out = out;
    while (status == Z_OK && s->total_out < ROOM) {
        size_t left = size - s->total_in, free = ROOM - s->total_out;
        s->avail_in = left < piece ? (uInt)left : piece;
        s->avail_out = free < room ? (uInt)free : room;
        status = step(s, left <= piece ? last_flush : flush);
    }
    return status == Z_STREAM_END ? s->total_out : 0;
}

#ifdef ENCODER
static void check(uLong written, const uint8_t *data, size_t size) {
    static Bytef back[ROOM];
    z_stream s = {.next_in = out, .avail_in = (uInt)written,
                  .next_out = back, .avail_out = ROOM};
    inflateInit2(&s, GZIP + 15);
    if (inflate(&s, Z_FINISH) != Z_STREAM_END || s.total_out != size ||
        memcmp(back, data, size))
        abort();
    inflateEnd(&s);
}

static void run(const uint8_t *head, const uint8_t *data, size_t size) {
    z_stream s = {0};
    deflateInit2(&s, head[2] % 10, Z_DEFLATED, GZIP + 9 + head[3] % 7,
                 1 + head[4] % 9, head[5] % 5);
    uLong written = pump(&s, deflate, data, size, head, head[6] % 4, Z_FINISH);
    deflateEnd(&s);
    if (written)
        check(written, data, size);
}
#else
static void run(const uint8_t *head, const uint8_t *data, size_t size) {
    static const int flushes[] = {Z_NO_FLUSH, Z_SYNC_FLUSH, Z_BLOCK, Z_TREES};
    Bytef extra[32], name[32], comment[32];
    gz_header header = {.extra = extra, .extra_max = sizeof extra,
                        .name = name, .name_max = sizeof name,
                        .comment = comment, .comm_max = sizeof comment};
    z_stream s = {0};
    inflateInit2(&s, GZIP + 9 + head[2] % 7);
    if (head[3] % 2)
        inflateGetHeader(&s, &header);
    int flush = flushes[head[4] % 4];
    pump(&s, inflate, data, size, head, flush, flush);
    inflateEnd(&s);
}
#endif

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size) {
    uint8_t head[HEAD] = {0};
    size_t taken = size < HEAD ? size : HEAD;
    memcpy(head, input, taken);
    run(head, input + taken, size - taken);
    return 0;
}
