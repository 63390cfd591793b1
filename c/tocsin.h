/* Tocsin @VERSION@: a SAME (EAS and NOAA Weather Radio) receiver and modulator, for C99 and C++.
 *
 * Nothing here allocates or keeps global state. You supply each object's memory, which is too large for a stack, and
 * nothing needs closing. One thread at a time may use an object. */

#ifndef TOCSIN_H
#define TOCSIN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define TOCSIN_MIN_RATE_HZ 8000
#define TOCSIN_MAX_RATE_HZ 192000

typedef union { double alignment; unsigned char bytes[@SMALL_BYTES@]; } tocsin_small_memory;
typedef union { double alignment; unsigned char bytes[@FULL_BYTES@]; } tocsin_full_memory;
typedef union { double alignment; unsigned char bytes[@MODULATOR_BYTES@]; } tocsin_modulator;

/* Later releases may add types: skip any that you do not know. */
typedef enum {
  TOCSIN_MATCHED,      /* A header on which two bursts were equal, as 47 CFR 11.33(a)(10) asks. */
  TOCSIN_RECOVERED,    /* A header made by combining damaged bursts. It may be wrong. */
  TOCSIN_EOM,          /* The end of a message, NNNN. */
  TOCSIN_HEADER_BURST, /* One copy of a header, which may hold errors. */
  TOCSIN_EOM_BURST,    /* One copy of NNNN. */
  TOCSIN_EAS_TONE,     /* The two-tone attention signal. */
  TOCSIN_NWR_TONE      /* Weather radio's 1050 Hz tone. */
} tocsin_event_type;

typedef struct {
  tocsin_event_type type;
  double start_s, end_s; /* Counted from the first sample. */
  float confidence;      /* The probability that the text is right. */
  float eb_n0;           /* Energy per bit over noise density, as a power ratio. */
  const char *text;      /* The header or burst, or else "". It lasts until the listener returns. */
  size_t length;         /* Of the text, since a damaged burst may hold a zero byte. */
} tocsin_event;

/* It must not call the receiver that called it. */
typedef void tocsin_listener(const tocsin_event *event, void *context);
typedef struct tocsin_receiver tocsin_receiver;

/* Each starts a receiver for one channel, or returns NULL for a rate out of range. The small one cancels no echoes. */
tocsin_receiver *tocsin_open_small(tocsin_small_memory *memory, uint32_t rate_hz, tocsin_listener *listener, void *context);
tocsin_receiver *tocsin_open_full(tocsin_full_memory *memory, uint32_t rate_hz, tocsin_listener *listener, void *context);

/* Each takes any number of mono samples, at any level, and calls the listener for each event that they complete. */
void tocsin_push(tocsin_receiver *receiver, const int16_t *samples, size_t count);
void tocsin_push_float(tocsin_receiver *receiver, const float *samples, size_t count);

/* Ends the input, and reports what was waiting for more of it. Open the receiver again for more audio. */
void tocsin_finish(tocsin_receiver *receiver);

/* Each starts a sound whose peak is above 0 and at most 1, or returns false for an argument out of range. A burst is
 * the preamble and up to 1,008 ASCII characters, with no silence around it. A tone lasts from 0.1 to 120 s. */
bool tocsin_start_burst(tocsin_modulator *modulator, uint32_t rate_hz, float peak, const char *text);
bool tocsin_start_tone(tocsin_modulator *modulator, uint32_t rate_hz, float peak, tocsin_event_type tone, float seconds);

/* Writes the sound's next samples and returns their number, which is less than `count` only at its end. */
size_t tocsin_render(tocsin_modulator *modulator, float *samples, size_t count);

#ifdef __cplusplus
}
#endif

#endif
