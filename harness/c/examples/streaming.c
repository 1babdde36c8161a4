/* The streaming functions of flatelab.h, shown on C zlib.
 *
 *   cc -shared -fPIC -I.. streaming.c -lz -o streaming-adapter.so */

#include <stdlib.h>
#include <zlib.h>

#include "flatelab.h"

const char *flatelab_decoder_abilities(int format) {
    (void)format;
    return "window decoder-flush";
}

const char *flatelab_encoder_abilities(int format) {
    (void)format;
    return "level window strategy memory-level sync-flush full-flush "
           "partial-flush block-flush flush-room";
}

static int window_code(const flatelab_job *job) {
    return job->format == FLATELAB_RAW    ? -job->window_bits
           : job->format == FLATELAB_ZLIB ? job->window_bits
                                          : job->window_bits + 16;
}

static z_stream *new_stream(void) { return calloc(1, sizeof(z_stream)); }

static void *kept_if(int is_started, z_stream *stream) {
    if (is_started)
        return stream;
    free(stream);
    return NULL;
}

static z_stream *lend(z_stream *stream, const flatelab_io *io) {
    stream->next_in = (Bytef *)io->in;
    stream->avail_in = (uInt)io->in_size;
    stream->next_out = io->out;
    stream->avail_out = (uInt)io->out_size;
    return stream;
}

static int report(const z_stream *stream, flatelab_io *io, int status) {
    io->consumed = io->in_size - stream->avail_in;
    io->written = io->out_size - stream->avail_out;
    io->message = stream->msg;
    if (status == Z_STREAM_END)
        return FLATELAB_DONE;
    return status == Z_OK || status == Z_BUF_ERROR ? FLATELAB_MORE
                                                   : FLATELAB_REFUSED;
}

void *flatelab_decoder_start(const flatelab_job *job) {
    z_stream *stream = new_stream();
    return kept_if(inflateInit2(stream, window_code(job)) == Z_OK, stream);
}

int flatelab_decoder_step(void *state, flatelab_io *io, int flush) {
    return report(state, io, inflate(lend(state, io), flush));
}

void flatelab_decoder_reset(void *state) { inflateReset(state); }

void *flatelab_decoder_copy(void *state) {
    z_stream *copy = new_stream();
    return kept_if(inflateCopy(copy, state) == Z_OK, copy);
}

void flatelab_decoder_end(void *state) {
    inflateEnd(state);
    free(state);
}

void *flatelab_encoder_start(const flatelab_job *job) {
    z_stream *stream = new_stream();
    int status = deflateInit2(stream, job->level, Z_DEFLATED, window_code(job),
                              job->memory_level, job->strategy);
    return kept_if(status == Z_OK, stream);
}

int flatelab_encoder_step(void *state, flatelab_io *io, int flush) {
    return report(state, io, deflate(lend(state, io), flush));
}

int flatelab_encoder_change(void *state, flatelab_io *io, int level,
                            int strategy) {
    int status = deflateParams(lend(state, io), level, strategy);
    return report(state, io, status == Z_OK ? Z_STREAM_END : status);
}

void flatelab_encoder_reset(void *state) { deflateReset(state); }

void *flatelab_encoder_copy(void *state) {
    z_stream *copy = new_stream();
    return kept_if(deflateCopy(copy, state) == Z_OK, copy);
}

void flatelab_encoder_end(void *state) {
    deflateEnd(state);
    free(state);
}
