/* An example: prints the alerts in raw audio on standard input, which is 16-bit little-endian mono.
 *
 *   cc -O2 *.c -lm -o decode
 *   sox alert.wav -t s16 -c 1 -r 22050 - | ./decode 22050
 */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

#include "tocsin.h"

static tocsin_small_memory small_memory;
static tocsin_full_memory full_memory;

static void print(const tocsin_event *event, void *context) {
  (void)context;
  if (event->type == TOCSIN_MATCHED || event->type == TOCSIN_RECOVERED) puts(event->text);
  if (event->type == TOCSIN_EOM) puts("NNNN");
  fflush(stdout);
}

static int usage(void) {
  fprintf(stderr,
          "Usage: decode [--small] [RATE] < AUDIO\n"
          "AUDIO is raw s16le mono. RATE is from %d to %d Hz, and is 22050 if left out.\n",
          TOCSIN_MIN_RATE_HZ, TOCSIN_MAX_RATE_HZ);
  return 2;
}

int main(int argc, char **argv) {
  bool is_small = false, has_rate = false;
  unsigned long rate_hz = 22050;
  tocsin_receiver *receiver;
  int16_t samples[512];
  size_t count;
  int i;

  for (i = 1; i < argc; i++) {
    char *end;
    if (strcmp(argv[i], "--small") == 0) {
      is_small = true;
      continue;
    }
    rate_hz = strtoul(argv[i], &end, 10);
    if (*end || has_rate || rate_hz > TOCSIN_MAX_RATE_HZ) return usage();
    has_rate = true;
  }
  receiver = is_small ? tocsin_open_small(&small_memory, (uint32_t)rate_hz, print, NULL)
                      : tocsin_open_full(&full_memory, (uint32_t)rate_hz, print, NULL);
  if (!receiver) return usage();

#ifdef _WIN32
  _setmode(_fileno(stdin), _O_BINARY);
#endif
  while ((count = fread(samples, sizeof *samples, sizeof samples / sizeof *samples, stdin)) > 0) {
    tocsin_push(receiver, samples, count);
  }
  tocsin_finish(receiver);
  if (!ferror(stdin)) return 0;
  perror("decode: standard input cannot be read");
  return 1;
}
