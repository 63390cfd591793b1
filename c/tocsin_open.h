/* Private: drives whichever receiver's core was included before this file, as docs/wasm.md describes. */

#include "tocsin_receiver.h"

typedef struct {
  tocsin_receiver receiver;
  w2c_core core;
} whole_receiver;

static void run(tocsin_receiver *receiver, const void *samples, size_t count, bool is_float) {
  w2c_core *instance = &((whole_receiver *)receiver)->core;
  u32 events, i;
  if (samples) {
    memcpy(AT(u8, w2c_core_inputAddress(instance, is_float)), samples, count * (is_float ? sizeof(f32) : sizeof(s16)));
    events = w2c_core_push(instance, (u32)count);
  } else {
    events = w2c_core_finish(instance);
  }
  for (i = 0; i < events; i++) {
    tocsin_report_(receiver, AT(u8, w2c_core_eventsAddress(instance) + i * *w2c_core_eventBytes(instance)));
  }
}

static tocsin_receiver *open_receiver(void *memory, uint32_t rate_hz, tocsin_listener *listener, void *context) {
  whole_receiver *whole = (whole_receiver *)memory;
  if (!whole || rate_hz < TOCSIN_MIN_RATE_HZ || rate_hz > TOCSIN_MAX_RATE_HZ) return NULL;
  memset(whole, 0, sizeof *whole);
  wasm2c_core_instantiate(&whole->core);
  w2c_core_create(&whole->core, rate_hz);
  whole->receiver.run = run;
  whole->receiver.block_samples = *w2c_core_blockSamples(&whole->core);
  whole->receiver.listener = listener;
  whole->receiver.context = context;
  return &whole->receiver;
}
