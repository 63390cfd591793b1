/* The full receiver. */

#include "tocsin_full_core.h"
#include "tocsin_open.h"

MUST_FIT(whole_receiver, tocsin_full_memory);

tocsin_receiver *tocsin_open_full(tocsin_full_memory *memory, uint32_t rate_hz, tocsin_listener *listener, void *context) {
  return open_receiver(memory, rate_hz, listener, context);
}
