/* The small receiver. */

#include "tocsin_small_core.h"
#include "tocsin_open.h"

MUST_FIT(whole_receiver, tocsin_small_memory);

tocsin_receiver *tocsin_open_small(tocsin_small_memory *memory, uint32_t rate_hz, tocsin_listener *listener, void *context) {
  return open_receiver(memory, rate_hz, listener, context);
}
