/* Times the core in C as host/bench/measure.ts times the modules, for bench/runtimes.bench.js.
 *
 *   bench RATE SECONDS < AUDIO
 *
 * It prints the speed in times real time, and then the headers of the last pass. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "tocsin.h"

#define ROUND_SECONDS 0.025

static tocsin_full_memory memory;
static int16_t samples[1 << 22];
static char heard[1024];

static void listen(const tocsin_event *event, void *context) {
  (void)context;
  if (event->type <= TOCSIN_RECOVERED) strncat(heard, event->text, sizeof heard - 1 - strlen(heard));
}

static double now(void) {
  return (double)clock() / CLOCKS_PER_SEC;
}

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  uint32_t rate_hz = (uint32_t)atol(argv[1]);
  tocsin_receiver *receiver = tocsin_open_full(&memory, rate_hz, listen, NULL);
  size_t count = fread(samples, sizeof *samples, sizeof samples / sizeof *samples, stdin);
  double best = 0, end = now() + atof(argv[2]);
  for (int round = 0; round < 2 || now() < end; round++) {
    double start = now(), done = 0, elapsed = 0;
    for (; elapsed < ROUND_SECONDS; elapsed = now() - start) {
      heard[0] = '\0';
      tocsin_push(receiver, samples, count);
      done += (double)count / rate_hz;
    }
    if (done / elapsed > best) best = done / elapsed;
  }
  printf("%f\n%s", best, heard);
  return 0;
}
