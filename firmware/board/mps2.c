/* The port to qemu's mps2-an386, a Cortex-M4F. The alert pin is its first user LED.
 *
 * That machine has no ADC. In its place a timer interrupt takes 10 ms of audio from the emulator's standard input, by
 * semihosting, whether or not the decoder is ready. What the board did and what it cost go to standard error. */

#include <semihost.h>
#include <stdio.h>
#include <stdlib.h>

#include "port.h"

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define TIMER_CONTROL REGISTER(0x40000000)
#define TIMER_VALUE REGISTER(0x40000004)
#define TIMER_RELOAD REGISTER(0x40000008)
#define UART_DATA REGISTER(0x40004000)
#define UART_STATE REGISTER(0x40004004)
#define UART_IS_FULL 1
#define UART_CONTROL REGISTER(0x40004008)
#define UART_DIVIDER REGISTER(0x40004010)
#define WATCHDOG_LOAD REGISTER(0x40008000)
#define WATCHDOG_CONTROL REGISTER(0x40008008)
#define WATCHDOG_FEED REGISTER(0x4000800c)
#define LEDS REGISTER(0x40028000)
#define SYSTICK_CONTROL REGISTER(0xe000e010)
#define SYSTICK_RELOAD REGISTER(0xe000e014)

#define CLOCK_HZ 25000000
#define BAUD 9600
#define TICK_HZ 100
#define TICK_CLOCKS (CLOCK_HZ / TICK_HZ)
#define TICK_SAMPLES (PORT_RATE_HZ / TICK_HZ)
#define WATCHDOG_SECONDS 3
#define AUDIO_SAMPLES PORT_RATE_HZ
#define TEXT_BYTES 320
#define UNUSED_STACK 0xa5

#if PORT_RATE_HZ % TICK_HZ
#error "This port needs a sample rate that is a multiple of 100 Hz."
#endif

/* From the linker. */
extern char __stack[], __stack_size[];

/* Two rings, between the interrupt and the main loop. One side alone moves each index, and equal indexes mean empty. */
static volatile int16_t audio[AUDIO_SAMPLES];
static volatile uint32_t audio_in, audio_out;
static volatile char text_queue[TEXT_BYTES];
static volatile uint32_t text_in, text_out;

static volatile uint32_t ticks, lost_samples, most_waiting;
static volatile bool has_ended;
static uint64_t idle_clocks;
static int input;

static uint32_t after(uint32_t index, uint32_t size) {
  return index + 1 < size ? index + 1 : 0;
}

static void note(const char *what) {
  printf("%lu.%02lu s: %s\n", ticks / TICK_HZ, ticks % TICK_HZ, what);
}

static void take_audio(void) {
  int16_t samples[TICK_SAMPLES];
  size_t bytes = 0;
  while (!has_ended && bytes < sizeof samples) {
    size_t wanted = sizeof samples - bytes;
    size_t missing = sys_semihost_read(input, (char *)samples + bytes, wanted);
    if (missing < wanted) bytes += wanted - missing;
    else has_ended = true;
  }
  for (size_t i = 0; i < bytes / sizeof *samples; i++) {
    uint32_t next = after(audio_in, AUDIO_SAMPLES);
    audio[audio_in] = samples[i];
    if (next == audio_out) lost_samples++;
    else audio_in = next;
  }
  uint32_t waiting = (audio_in + AUDIO_SAMPLES - audio_out) % AUDIO_SAMPLES;
  if (waiting > most_waiting) most_waiting = waiting;
}

/* The emulated UART takes no time, so this gives it only as many characters as a real line would carry. */
static void send_text(void) {
  for (int room = BAUD / 10 / TICK_HZ; room && text_out != text_in && !(UART_STATE & UART_IS_FULL); room--) {
    UART_DATA = text_queue[text_out];
    if (text_queue[text_out] == '\n') note("line sent");
    text_out = after(text_out, TEXT_BYTES);
  }
}

/* qemu can skip an interrupt when it skips time asleep, so the free-running timer says how many ticks are due. */
void arm_systick_isr(void) {
  while (~TIMER_VALUE - ticks * TICK_CLOCKS >= TICK_CLOCKS) {
    ticks++;
    send_text();
    take_audio();
  }
}

/* Sleeps, unless a tick has come since `seen`. Interrupts are held off so that their time does not count as idle. */
static void sleep_after(uint32_t seen) {
  __asm__ volatile("cpsid i" ::: "memory");
  if (ticks == seen) {
    uint32_t before = TIMER_VALUE;
    __asm__ volatile("wfi");
    idle_clocks += before - TIMER_VALUE;
  }
  __asm__ volatile("cpsie i\nisb" ::: "memory");
}

/* On a real board these would reset the chip. */
static _Noreturn void stop(const char *why) {
  port_set_alert_pin(false);
  note(why);
  _Exit(1);
}

void arm_nmi_isr(void) { stop("the watchdog ran out"); }
void arm_hardfault_isr(void) { stop("the processor faulted"); }
void abort(void) { stop("the decoder faulted"); }

static void finish(void) {
  for (uint32_t seen = ticks; text_out != text_in; seen = ticks) sleep_after(seen);
  uint64_t clocks = (uint64_t)ticks * TICK_CLOCKS;
  uint32_t busy = clocks > idle_clocks ? (uint32_t)(1000 * (clocks - idle_clocks) / clocks) : 0;
  const char *deepest = __stack - (size_t)__stack_size;
  while (*deepest == UNUSED_STACK) deepest++;
  printf("%lu.%lu%% busy, %lu samples lost, %lu ms of audio waiting at most, %d bytes of stack\n", busy / 10, busy % 10,
         lost_samples, most_waiting * 1000 / PORT_RATE_HZ, __stack - deepest);
}

void port_start(void) {
  /* Marks the free stack, well below this function's own part, so that the report can say how much was used. */
  uintptr_t in_use = (uintptr_t)__builtin_frame_address(0) - 64;
  for (volatile char *at = __stack - (size_t)__stack_size; (uintptr_t)at < in_use; at++) *at = UNUSED_STACK;
  atexit(finish);
  input = sys_semihost_open(":tt", SH_OPEN_R);

  UART_DIVIDER = CLOCK_HZ / BAUD;
  UART_CONTROL = 1; /* Transmit. */
  TIMER_RELOAD = UINT32_MAX;
  TIMER_VALUE = UINT32_MAX;
  TIMER_CONTROL = 1; /* Count down. */
  WATCHDOG_LOAD = WATCHDOG_SECONDS * CLOCK_HZ;
  WATCHDOG_CONTROL = 3; /* Interrupt, and then reset. */
  SYSTICK_RELOAD = TICK_CLOCKS - 1;
  SYSTICK_CONTROL = 7; /* Count the processor's clock, and interrupt. */
}

size_t port_read_samples(int16_t *samples, size_t count) {
  size_t given = 0;
  for (uint32_t seen = ticks; !has_ended && audio_out == audio_in; seen = ticks) sleep_after(seen);
  for (; given < count && audio_out != audio_in; audio_out = after(audio_out, AUDIO_SAMPLES)) {
    samples[given++] = audio[audio_out];
  }
  WATCHDOG_FEED = 1;
  return given;
}

void port_write(const char *text) {
  for (; *text; text++) {
    uint32_t next = after(text_in, TEXT_BYTES);
    for (uint32_t seen = ticks; next == text_out; seen = ticks) sleep_after(seen);
    text_queue[text_in] = *text;
    text_in = next;
  }
}

void port_set_alert_pin(bool is_high) {
  if ((LEDS & 1) == is_high) return;
  LEDS = is_high;
  note(is_high ? "pin high" : "pin low");
}
