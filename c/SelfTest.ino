// Makes an alert in memory, decodes it, and prints the result and the speed. It needs no wiring and makes no sound.
// To hear real alerts, give tocsin_push() the samples of an ADC or I2S input instead.

#include <tocsin.h>

const uint32_t RATE_HZ = 8000;
const size_t BLOCK = 250;
const char HEADER[] = "ZCZC-EAS-DMO-000000+0015-0010000-TOCSIN  -";

tocsin_small_memory memory;
tocsin_modulator modulator;
tocsin_receiver *receiver;
unsigned long samplesHeard, microsSpent;

void print(const tocsin_event *event, void *) {
  if (event->type == TOCSIN_RECOVERED) Serial.print("Unconfirmed: ");
  if (event->type == TOCSIN_MATCHED || event->type == TOCSIN_RECOVERED) Serial.println(event->text);
  if (event->type == TOCSIN_EOM) Serial.println("NNNN");
}

void hear(const float *samples, size_t count) {
  unsigned long start = micros();
  tocsin_push_float(receiver, samples, count);
  microsSpent += micros() - start;
  samplesHeard += count;
}

// Three bursts, each after a second of silence.
void send(const char *text) {
  for (int burst = 0; burst < 3; burst++) {
    float samples[BLOCK] = {0};
    for (uint32_t done = 0; done < RATE_HZ; done += BLOCK) hear(samples, BLOCK);
    tocsin_start_burst(&modulator, RATE_HZ, 0.5f, text);
    while (size_t count = tocsin_render(&modulator, samples, BLOCK)) hear(samples, count);
  }
}

void setup() {
  Serial.begin(115200);
}

void loop() {
  receiver = tocsin_open_small(&memory, RATE_HZ, print, NULL);
  samplesHeard = microsSpent = 0;
  send(HEADER);
  send("NNNN");
  tocsin_finish(receiver);
  Serial.print("Percent of the processor: ");
  Serial.println(1e-4 * microsSpent * RATE_HZ / samplesHeard);
  delay(5000);
}
