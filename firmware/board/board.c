/* A decoder board: audio in, headers and NNNN out in the `lines` protocol, and a pin that is high during an alert. */

#include <stdlib.h>
#include <string.h>

#include "port.h"
#include "tocsin.h"

/* 47 CFR 11.33(a)(9): the reset when no NNNN comes. It allows for a third burst, 25 s of tone and two minutes. */
#define RESET_SECONDS 160
/* A national message has no such limit, but one that has fallen silent must not hold the pin forever. */
#define DEAD_NATIONAL_SECONDS 600
/* 40 dB under full scale. */
#define SILENCE 328
#define BLOCK_SAMPLES 256

static tocsin_small_memory memory;
/* How much longer the pin stays high. */
static uint32_t samples_left;
static bool is_national;

static void hold_pin(uint32_t seconds) {
  samples_left = seconds * PORT_RATE_HZ;
  port_set_alert_pin(seconds > 0);
}

static void write_line(const char *start, const char *rest) {
  port_write(start);
  port_write(rest);
  port_write("\r\n");
}

static void take_event(const tocsin_event *event, void *context) {
  (void)context;
  if (event->type == TOCSIN_MATCHED) {
    is_national = strncmp(event->text + strlen("ZCZC-ORG-"), "EAN", 3) == 0;
    hold_pin(is_national ? DEAD_NATIONAL_SECONDS : RESET_SECONDS);
    write_line("", event->text);
  } else if (event->type == TOCSIN_RECOVERED) {
    /* The word replaces ZCZC, so that a host which does not know it sees no header. The pin can show no doubt, so it
     * does not rise. */
    write_line("RECOVERED", event->text + strlen("ZCZC"));
  } else if (event->type == TOCSIN_EOM) {
    hold_pin(0);
    write_line("", "NNNN");
  }
}

static bool has_sound(const int16_t *samples, size_t count) {
  for (size_t i = 0; i < count; i++) {
    if (abs(samples[i]) > SILENCE) return true;
  }
  return false;
}

static void count_down(const int16_t *samples, size_t count) {
  if (!samples_left) return;
  if (is_national && has_sound(samples, count)) hold_pin(DEAD_NATIONAL_SECONDS);
  else if (samples_left > count) samples_left -= count;
  else hold_pin(0);
}

int main(void) {
  int16_t samples[BLOCK_SAMPLES];
  size_t count;
  tocsin_receiver *receiver = tocsin_open_small(&memory, PORT_RATE_HZ, take_event, NULL);
  if (!receiver) abort();
  port_start();
  while ((count = port_read_samples(samples, BLOCK_SAMPLES)) > 0) {
    count_down(samples, count);
    tocsin_push(receiver, samples, count);
  }
  tocsin_finish(receiver);
  hold_pin(0);
  return 0;
}
