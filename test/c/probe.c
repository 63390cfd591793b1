/* Shows all that the C library gives, exactly, for comparison with the WebAssembly modules.
 *
 *   probe small|full RATE s16|f32 COUNT   events as JSON, from audio on standard input pushed COUNT samples at a time
 *   probe burst RATE TEXT                 f32 samples
 *   probe eas|nwr RATE SECONDS            f32 samples
 *
 * It exits with 2 if the library refuses an argument. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tocsin.h"

static union {
  tocsin_small_memory small;
  tocsin_full_memory full;
  tocsin_modulator modulator;
} memory;
static union {
  float floats[50000];
  int16_t ints[1];
} block;

static void print(const tocsin_event *event, void *stream) {
  FILE *out = (FILE *)stream;
  fprintf(out, "[%d,%.17g,%.17g,%.17g,%.17g,\"", (int)event->type, event->start_s, event->end_s, event->confidence,
          event->eb_n0);
  for (size_t i = 0; i < event->length; i++) fprintf(out, "\\u%04x", (unsigned char)event->text[i]);
  fputs("\"]\n", out);
}

static int receive(tocsin_receiver *receiver, bool is_float, size_t step) {
  size_t count;
  if (!receiver) return 2;
  while ((count = fread(&block, is_float ? 4 : 2, step, stdin)) > 0) {
    if (is_float) tocsin_push_float(receiver, block.floats, count);
    else tocsin_push(receiver, block.ints, count);
  }
  tocsin_finish(receiver);
  /* Neither may do anything now. */
  tocsin_push(receiver, block.ints, step);
  tocsin_finish(receiver);
  return 0;
}

static int send(bool has_started) {
  size_t count;
  while ((count = tocsin_render(&memory.modulator, block.floats, 1001)) > 0) fwrite(block.floats, 4, count, stdout);
  return has_started ? 0 : 2;
}

int main(int argc, char **argv) {
  const char *job = argv[1];
  uint32_t rate_hz = (uint32_t)atol(argv[2]);
  /* The library may not rely on memory that is clean. */
  memset(&memory, 0xc3, sizeof memory);
  if (argc == 5) {
    return receive(strcmp(job, "small") ? tocsin_open_full(&memory.full, rate_hz, print, stdout)
                                        : tocsin_open_small(&memory.small, rate_hz, print, stdout),
                   !strcmp(argv[3], "f32"), (size_t)atol(argv[4]));
  }
  if (!strcmp(job, "burst")) return send(tocsin_start_burst(&memory.modulator, rate_hz, 1, argv[3]));
  return send(tocsin_start_tone(&memory.modulator, rate_hz, 1, strcmp(job, "eas") ? TOCSIN_NWR_TONE : TOCSIN_EAS_TONE,
                                (float)atof(argv[3])));
}
