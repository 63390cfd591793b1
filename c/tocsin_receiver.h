/* Private: what the two receivers have in common. Each is reached only through the function that opens it, so a
 * linker can leave out the one that a program does not use. */

#include "tocsin.h"

struct tocsin_receiver {
  /* Takes up to `block_samples`, or ends the input if `samples` is NULL. */
  void (*run)(tocsin_receiver *receiver, const void *samples, size_t count, bool is_float);
  size_t block_samples;
  tocsin_listener *listener;
  void *context;
  bool has_ended;
};

/* Gives the listener one event, from its record in the core's memory. */
void tocsin_report_(const tocsin_receiver *receiver, const void *record);
