/* What a port of the decoder board supplies. hw/board/README.md says how to write one. */

#ifndef PORT_H
#define PORT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifndef PORT_RATE_HZ
#define PORT_RATE_HZ 8000
#endif

/* Starts the audio input, the UART and a watchdog, with the alert pin low. */
void port_start(void);

/* Waits for audio, and gives up to `count` samples. They must go on collecting between calls, for a second or more.
 * It returns 0 only when the audio has ended for good. Feed the watchdog here, so that dead audio frees the pin. */
size_t port_read_samples(int16_t *samples, size_t count);

/* Queues text for the UART, at 9,600 baud with 8 data bits, no parity and 1 stop bit. A line has up to 260 bytes. */
void port_write(const char *text);

void port_set_alert_pin(bool is_high);

#endif
