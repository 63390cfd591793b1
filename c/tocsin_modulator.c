/* Bursts and attention tones, a block at a time, as host/core/modulator.ts and tones.ts make them. */

#include "tocsin_modulator_core.h"
#include "tocsin.h"

/* 47 CFR 11.31(a) and (c). */
#define BIT_MICROSECONDS 1920.0
#define PREAMBLE_BYTE 0xab
#define PREAMBLE_LENGTH 16
#define FADE_SECONDS 0.005
/* The core's sine overshoots by 4e-6, which at a peak of 1 would pass full scale. */
#define HEADROOM 0.99999

typedef struct {
  /* How far the sound has been made, and its whole length: in bits for a burst, and in samples for a tone. */
  u32 done, total;
  /* How much of the core's block has been handed out, and how much it holds. */
  u32 taken, filled;
  /* 0 for a tone. */
  double samples_per_bit;
  /* In cycles a sample. The second is 0 for a single tone. */
  double frequencies[2];
  u32 fade_samples;
  float gain;
  w2c_core core;
} sound_state;

MUST_FIT(sound_state, tocsin_modulator);

/* Leaves an empty sound, so that nothing is rendered after a start that failed. */
static sound_state *start(tocsin_modulator *modulator, uint32_t rate_hz, float peak) {
  sound_state *sound = (sound_state *)modulator;
  if (!sound) return NULL;
  memset(sound, 0, sizeof *sound);
  wasm2c_core_instantiate(&sound->core);
  sound->gain = (float)(peak * HEADROOM);
  return rate_hz >= TOCSIN_MIN_RATE_HZ && rate_hz <= TOCSIN_MAX_RATE_HZ && peak > 0 && peak <= 1 ? sound : NULL;
}

bool tocsin_start_burst(tocsin_modulator *modulator, uint32_t rate_hz, float peak, const char *text) {
  sound_state *sound = start(modulator, rate_hz, peak);
  w2c_core *instance;
  u8 *bytes;
  u32 length = PREAMBLE_LENGTH;
  if (!sound || !text) return false;
  instance = &sound->core;
  bytes = AT(u8, w2c_core_burstStart(instance));
  memset(bytes, PREAMBLE_BYTE, PREAMBLE_LENGTH);
  for (; *text; text++) {
    if (*text & 0x80 || length == w2c_core_burstCapacity(instance)) return false;
    bytes[length++] = (u8)*text;
  }
  sound->samples_per_bit = rate_hz * BIT_MICROSECONDS / 1e6;
  sound->total = 8 * length;
  return true;
}

bool tocsin_start_tone(tocsin_modulator *modulator, uint32_t rate_hz, float peak, tocsin_event_type tone, float seconds) {
  sound_state *sound = start(modulator, rate_hz, peak);
  bool is_eas = tone == TOCSIN_EAS_TONE;
  if (!sound || !(is_eas || tone == TOCSIN_NWR_TONE) || !(seconds >= 0.1f && seconds <= 120)) return false;
  sound->frequencies[0] = (is_eas ? 853.0 : 1050.0) / rate_hz;
  sound->frequencies[1] = (is_eas ? 960.0 : 0.0) / rate_hz;
  if (is_eas) sound->gain /= 2;
  sound->fade_samples = (u32)(FADE_SECONDS * rate_hz + 0.5);
  sound->total = (u32)((double)seconds * rate_hz + 0.5);
  return true;
}

static void fill_block(sound_state *sound) {
  w2c_core *instance = &sound->core;
  u32 block = w2c_core_blockSamples(instance);
  u32 step = sound->samples_per_bit > 0 ? (u32)((block - 1) / sound->samples_per_bit) : block;
  if (step > sound->total - sound->done) step = sound->total - sound->done;
  if (sound->samples_per_bit > 0) {
    sound->filled =
        w2c_core_modulateBits(instance, sound->done, sound->done + step, sound->total, sound->samples_per_bit, sound->gain);
  } else {
    w2c_core_renderTone(instance, sound->done, step, sound->total, sound->fade_samples, sound->frequencies[0],
                        sound->frequencies[1], sound->gain);
    sound->filled = step;
  }
  sound->done += step;
  sound->taken = 0;
}

size_t tocsin_render(tocsin_modulator *modulator, float *samples, size_t count) {
  sound_state *sound = (sound_state *)modulator;
  w2c_core *instance = &sound->core;
  size_t written = 0;
  while (written < count && (sound->taken < sound->filled || sound->done < sound->total)) {
    size_t part;
    if (sound->taken == sound->filled) fill_block(sound);
    part = sound->filled - sound->taken;
    if (part > count - written) part = count - written;
    memcpy(samples + written, AT(f32, w2c_core_blockStart(instance)) + sound->taken, part * sizeof(f32));
    sound->taken += (u32)part;
    written += part;
  }
  return written;
}
