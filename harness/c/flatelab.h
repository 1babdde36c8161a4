/* flatelab.h: the interface through which `flatelab test --library` calls a
 * library that does not have zlib's.
 *
 * Define flatelab_decode or flatelab_encode, and build a shared library. Every
 * other function is optional, and brings more cases. See docs/library.md. */

#ifndef FLATELAB_H
#define FLATELAB_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __GNUC__
#pragma GCC visibility push(default)
#endif

enum flatelab_format { FLATELAB_RAW, FLATELAB_ZLIB, FLATELAB_GZIP };

enum flatelab_status {
    FLATELAB_DONE,         /* The stream has ended, or the change is made. */
    FLATELAB_MORE,         /* Streaming only: call again. */
    FLATELAB_REFUSED,      /* Bad data, or any other error. */
    FLATELAB_OUT_OF_ROOM,  /* One-shot only: the output does not fit. */
    FLATELAB_OUT_OF_MEMORY /* `allocate` or `reallocate` gave NULL. */
};

/* The numbers are zlib's. */
enum flatelab_flush {
    FLATELAB_NO_FLUSH,
    FLATELAB_PARTIAL_FLUSH,
    FLATELAB_SYNC_FLUSH,
    FLATELAB_FULL_FLUSH,
    FLATELAB_FINISH,
    FLATELAB_BLOCK,
    FLATELAB_TREES
};

/* A setting keeps its default unless its ability is named. The job outlives
 * each state that is started with it. Later versions may add fields. */
typedef struct flatelab_job {
    int format;       /* A flatelab_format. */
    int level;        /* "level": 6 by default. */
    int window_bits;  /* "window": 9 to 15, and 15 by default. */
    int strategy;     /* "strategy": zlib's 0 to 4, and 0 by default. */
    int memory_level; /* "memory-level": 1 to 9, and 8 by default. */
    const unsigned char *dictionary; /* "dictionary": NULL by default. */
    size_t dictionary_size;

    /* Like malloc, realloc and free. What they give is guarded, and is a leak
     * unless it is released by the end of the job. */
    void *(*allocate)(size_t size);
    void *(*reallocate)(void *memory, size_t size);
    void (*release)(void *memory);
} flatelab_job;

/* The buffers of one call. They are gone after it. */
typedef struct flatelab_io {
    const unsigned char *in;
    size_t in_size;
    unsigned char *out;
    size_t out_size;

    /* Set these. A one-shot call may leave `consumed` alone. A one-shot decoder
     * that sets it is called again for each further gzip member. */
    size_t consumed;
    size_t written;
    const char *message; /* Optional: why it refuses. */
} flatelab_io;

/* One-shot. Each returns a flatelab_status. */
int flatelab_decode(const flatelab_job *job, flatelab_io *io);
int flatelab_encode(const flatelab_job *job, flatelab_io *io);

/* The most that the encoder writes for `size` bytes, with no flush. */
size_t flatelab_bound(const flatelab_job *job, size_t size);

/* The library's name and version, for reports. */
const char *flatelab_version(void);

/* NULL if the library lacks the format. Otherwise any of these words:
 *   dictionary level window strategy memory-level   It uses that setting.
 *   out-of-room     It tells FLATELAB_OUT_OF_ROOM from FLATELAB_REFUSED.
 *   out-of-memory   It copes when an allocation is refused.
 *   sync-flush full-flush partial-flush block-flush   Its encoder's step does.
 *   flush-room      ...even with under 7 bytes of room.
 *   decoder-flush   Its decoder's step takes zlib's flush arguments. */
const char *flatelab_decoder_abilities(int format);
const char *flatelab_encoder_abilities(int format);

/* Streaming: define start, step and end. `start` gives a state, or NULL for
 * want of memory. `step` consumes and writes what it can, and returns
 * FLATELAB_MORE until the stream, or the gzip member, has ended. A decoder
 * consumes no byte after that end, and reaches it with an `out_size` of 0 if no
 * output is left. A flush is complete once a step has consumed all its input
 * and leaves room. */
void *flatelab_decoder_start(const flatelab_job *job);
int flatelab_decoder_step(void *state, flatelab_io *io, int flush);
void flatelab_decoder_end(void *state);
void *flatelab_encoder_start(const flatelab_job *job);
int flatelab_encoder_step(void *state, flatelab_io *io, int flush);
void flatelab_encoder_end(void *state);

/* Makes the state as `start` gave it, dictionary included. */
void flatelab_decoder_reset(void *state);
void flatelab_encoder_reset(void *state);

/* A second state that goes on from the same point, or NULL as for `start`. */
void *flatelab_decoder_copy(void *state);
void *flatelab_encoder_copy(void *state);

/* Later input gets this level and strategy. It has no input, may write, and
 * returns FLATELAB_MORE while it needs more room. */
int flatelab_encoder_change(void *state, flatelab_io *io, int level,
                            int strategy);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif

#ifdef __cplusplus
}
#endif

#endif
