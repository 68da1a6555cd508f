/* Predistorts in the interrupt, and tracks the amplifier in main, on the samples that main has time for. */
#include <math.h>
#include <string.h>

#include "board.h"
#include "dpd.h"
#include "radio.h"

#define CAPTURE 4096u
#define WARM_UP_CAPTURES 10
#define TRACKED_CAPTURES 8

static dpd_state linearizer; /* the interrupt's alone */
static dpd_tracker tracker;  /* main's alone */

/* The interrupt fills the capture until `captured` is CAPTURE. Then main reads it. */
static struct {
  dpd_sample wanted[2 * CAPTURE], drive[2 * CAPTURE], feedback[2 * CAPTURE];
} capture;
static _Atomic uint32_t captured;

/* A set for the interrupt to load. Main leaves the tracker alone until this is NULL again. */
static const dpd_sample *_Atomic pending;

void radio_on_block(const dpd_sample wanted[2 * BLOCK]) {
  dpd_sample drive[2 * BLOCK], feedback[2 * BLOCK];
  if (pending) {
    (void)dpd_load(&linearizer, pending);
    pending = NULL;
  }
  dpd_process(&linearizer, wanted, drive, BLOCK);
  radio_exchange(drive, feedback);
  if (captured == CAPTURE) return;
  memcpy(capture.wanted + 2 * captured, wanted, sizeof drive);
  memcpy(capture.drive + 2 * captured, drive, sizeof drive);
  memcpy(capture.feedback + 2 * captured, feedback, sizeof drive);
  captured += BLOCK;
}

static void record(void) {
  captured = 0;
  while (captured < CAPTURE) __asm__ volatile("wfi");
}

static void track(void) {
  record();
  dpd_tracker_gap(&tracker); /* samples went by since the last capture */
  if (dpd_track(&tracker, capture.drive, capture.feedback, CAPTURE) != DPD_TRACK_UPDATED) return;
  pending = dpd_tracker_values(&tracker);
  while (pending) __asm__ volatile("wfi");
}

/* The part of a new capture's feedback that no gain on the wanted signal explains. */
static float measure_error(void) {
  record();
  const dpd_sample *x = capture.wanted, *y = capture.feedback + 2 * RADIO_DELAY;
  float re = 0, im = 0, energy = 0, error = 0;
  for (uint32_t k = 0; k < 2 * (CAPTURE - RADIO_DELAY); k += 2) {
    re += x[k] * y[k] + x[k + 1] * y[k + 1];
    im += x[k] * y[k + 1] - x[k + 1] * y[k];
    energy += x[k] * x[k] + x[k + 1] * x[k + 1];
  }
  re /= energy;
  im /= energy;
  for (uint32_t k = 0; k < 2 * (CAPTURE - RADIO_DELAY); k += 2) {
    const float i = y[k] - re * x[k] + im * x[k + 1], q = y[k + 1] - re * x[k + 1] - im * x[k];
    error += i * i + q * q;
  }
  return error / (energy * (re * re + im * im));
}

/* For ratios from -99 to 0 dB. */
static void print_error(const char *label, float ratio) {
  const int down = (int)fmaxf(0.0f, fminf(0.5f - 10.0f * log10f(ratio), 99.0f));
  const char digits[] = {'-', (char)('0' + down / 10), (char)('0' + down % 10)};
  board_print(label);
  board_write(digits, sizeof digits);
  board_print(" dB\n");
}

int main(void) {
  dpd_init(&linearizer);
  dpd_tracker_init(&tracker);
  radio_start();
  for (int k = 0; k < WARM_UP_CAPTURES; k++) record();
  const float untracked = measure_error();
  for (int k = 0; k < TRACKED_CAPTURES; k++) track();
  const float tracked = measure_error();
  radio_stop();

  print_error("error when warm:      ", untracked);
  print_error("error after tracking: ", tracked);
  return tracked < untracked ? 0 : 1;
}
