/* The system's zlib under the names that Z_PREFIX gives it. -DFAULT='"name"' plants a fault. */

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#define HAS(fault) (!strcmp(FAULT, fault))
#define FORWARD(type, name, parameters, arguments) \
    type z_##name parameters { return name arguments; }

FORWARD(int, inflateInit2_, (z_streamp s, int bits, const char *v, int size), (s, bits, v, size))
FORWARD(int, inflateEnd, (z_streamp s), (s))
FORWARD(int, inflateReset, (z_streamp s), (s))
FORWARD(int, inflateBackEnd, (z_streamp s), (s))
FORWARD(int, inflateBackInit_, (z_streamp s, int bits, Bytef *window, const char *v, int size),
        (s, bits, window, v, size))
FORWARD(int, inflateSetDictionary, (z_streamp s, const Bytef *d, uInt size), (s, d, size))
FORWARD(int, deflateSetDictionary, (z_streamp s, const Bytef *d, uInt size), (s, d, size))
FORWARD(int, deflateInit2_,
        (z_streamp s, int level, int method, int bits, int memory, int strategy, const char *v, int size),
        (s, level, method, bits, memory, strategy, v, size))
FORWARD(int, deflateEnd, (z_streamp s), (s))
FORWARD(int, compress2, (Bytef *to, uLongf *size, const Bytef *from, uLong len, int level),
        (to, size, from, len, level))
FORWARD(uLong, adler32, (uLong sum, const Bytef *bytes, uInt size), (sum, bytes, size))
FORWARD(uLong, crc32, (uLong sum, const Bytef *bytes, uInt size), (sum, bytes, size))

int z_inflate(z_streamp s, int flush) {
    int status = inflate(s, flush);
    s->total_out += HAS("total") && flush == Z_BLOCK;
    return status;
}

int z_inflateGetHeader(z_streamp s, gz_headerp head) {
    head->extra_max += HAS("extra");
    head->name_max /= HAS("name") ? 2 : 1;
    return inflateGetHeader(s, head);
}

int z_inflateCopy(z_streamp to, z_streamp from) {
    if (HAS("leak"))
        from->zalloc(from->opaque, 1, 10);
    return inflateCopy(to, from);
}

int z_inflateBack(z_streamp s, in_func in, void *in_context, out_func out, void *out_context) {
    if (HAS("unwritten"))
        abort();
    int status = inflateBack(s, in, in_context, out, out_context);
    return HAS("back") && status == Z_BUF_ERROR && !s->next_in ? Z_STREAM_END : status;
}

int z_uncompress2(Bytef *to, uLongf *size, const Bytef *from, uLong *len) {
    /* Some versions of zlib misjudge a buffer of no bytes. */
    Bytef spare;
    uLongf one = !*size;
    int status = *size ? uncompress2(to, size, from, len) : uncompress2(&spare, &one, from, len);
    if (status == Z_OK && one)
        status = Z_BUF_ERROR;
    return HAS("uncompress") && status == Z_BUF_ERROR ? Z_OK : status;
}

int z_uncompress(Bytef *to, uLongf *size, const Bytef *from, uLong len) {
    return z_uncompress2(to, size, from, &len);
}

int z_deflate(z_streamp s, int flush) {
    return deflate(s, HAS("flush") && flush == Z_PARTIAL_FLUSH ? Z_NO_FLUSH : flush);
}

int z_deflateParams(z_streamp s, int level, int strategy) {
    int status = deflateParams(s, level, strategy);
    if (HAS("change") && status == Z_OK && s->total_in && strategy == Z_RLE)
        deflatePrime(s, 3, 7);
    return status;
}

int z_deflateReset(z_streamp s) {
    int status = deflateReset(s);
    return HAS("reset") ? deflateParams(s, 1, Z_HUFFMAN_ONLY) : status;
}

int z_deflateCopy(z_streamp to, z_streamp from) {
    int status = deflateCopy(to, from);
    return HAS("refusal") && status == Z_MEM_ERROR ? Z_STREAM_ERROR : status;
}

int z_deflateSetHeader(z_streamp s, gz_headerp head) {
    head->time += HAS("time");
    return deflateSetHeader(s, head);
}

/* The bound of some versions is itself a byte short. */
uLong z_deflateBound(z_streamp s, uLong size) {
    return HAS("bound") ? size + 10 : deflateBound(s, size) + 1;
}

uLong z_compressBound(uLong size) {
    return HAS("compress") ? size + 5 : compressBound(size);
}
