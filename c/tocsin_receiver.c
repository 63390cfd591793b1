/* Cuts audio into the core's blocks, and reads its events. */

#include "tocsin_receiver.h"

#include <string.h>

/* The core's longest text is shorter. */
#define MAX_TEXT 319

/* assembly/receiver/events.ts draws this record. The text follows it. */
typedef struct {
  double type, start_s, end_s, confidence, eb_n0, reserved, length;
} event_record;

void tocsin_report_(const tocsin_receiver *receiver, const void *record) {
  event_record numbers;
  tocsin_event event;
  char text[MAX_TEXT + 1];
  memcpy(&numbers, record, sizeof numbers);
  event.type = (tocsin_event_type)(int)numbers.type;
  event.start_s = numbers.start_s;
  event.end_s = numbers.end_s;
  event.confidence = (float)numbers.confidence;
  event.eb_n0 = (float)numbers.eb_n0;
  event.length = numbers.length < MAX_TEXT ? (size_t)numbers.length : MAX_TEXT;
  memcpy(text, (const char *)record + sizeof numbers, event.length);
  text[event.length] = '\0';
  event.text = text;
  if (receiver->listener) receiver->listener(&event, receiver->context);
}

static void push(tocsin_receiver *receiver, const void *samples, size_t count, bool is_float) {
  const char *next = (const char *)samples;
  while (count && !receiver->has_ended) {
    size_t taken = count < receiver->block_samples ? count : receiver->block_samples;
    receiver->run(receiver, next, taken, is_float);
    next += taken * (is_float ? sizeof(float) : sizeof(int16_t));
    count -= taken;
  }
}

void tocsin_push(tocsin_receiver *receiver, const int16_t *samples, size_t count) {
  push(receiver, samples, count, false);
}

void tocsin_push_float(tocsin_receiver *receiver, const float *samples, size_t count) {
  push(receiver, samples, count, true);
}

void tocsin_finish(tocsin_receiver *receiver) {
  if (!receiver->has_ended) receiver->run(receiver, NULL, 0, false);
  receiver->has_ended = true;
}
