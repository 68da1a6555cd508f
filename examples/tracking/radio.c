/* Stands in for the modem, the amplifier of warming.yaml and the receiver. A real board replaces this file. */
#include "radio.h"

#include <complex.h>
#include <math.h>

#include "board.h"

#define TICKS_PER_BLOCK 4000u
#define TONES 16
#define BAND 0.2f /* as a part of the sample rate */
#define TURN 6.2831853f

static float complex tones[TONES], steps[TONES];
static float complex previous, cable[RADIO_DELAY];
static uint32_t now;

/* From 0 to 1, by a linear congruential generator. */
static float draw(void) {
  static uint32_t state = 1;
  state = 1664525u * state + 1013904223u;
  return (float)(state >> 8) * 0x1p-24f;
}

static float complex phasor(float turns) { return cosf(TURN * turns) + I * sinf(TURN * turns); }
static float power(float complex x) { return crealf(x) * crealf(x) + cimagf(x) * cimagf(x); }

/* A multitone, whose rare peaks are cut to the spec's bound. */
static float complex modulate(void) {
  float complex sum = 0;
  for (int k = 0; k < TONES; k++) sum += tones[k] *= steps[k];
  const float excess = sqrtf(power(sum)) / (float)DPD_INPUT_BOUND;
  return excess > 1.0f ? sum / excess : sum;
}

static float complex amplify(float complex x, float heat) {
  const float complex third = -0.1f + 0.05f * I + (-0.04f + 0.2f * I) * heat;
  const float complex direct = x * (1.0f - 0.03f * heat + power(x) * (third + power(x) * (0.01f - 0.01f * I)));
  const float complex echo = previous * (0.04f - 0.02f * I + power(previous) * (-0.01f + 0.01f * I));
  previous = x;
  return 10.0f * (direct + echo);
}

void radio_exchange(const dpd_sample drive[2 * BLOCK], dpd_sample feedback[2 * BLOCK]) {
  const float heat = 1.0f - expf(-(float)now / 20000.0f);
  for (int k = 0; k < 2 * BLOCK; k += 2, now++) {
    const float complex heard = (0.3f - 0.4f * I) * cable[now % RADIO_DELAY];
    cable[now % RADIO_DELAY] = amplify(drive[k] + I * drive[k + 1], heat);
    feedback[k] = crealf(heard);
    feedback[k + 1] = cimagf(heard);
  }
}

void systick_handler(void) {
  dpd_sample wanted[2 * BLOCK];
  for (int k = 0; k < 2 * BLOCK; k += 2) {
    const float complex sample = modulate();
    wanted[k] = crealf(sample);
    wanted[k + 1] = cimagf(sample);
  }
  radio_on_block(wanted);
}

void radio_start(void) {
  for (int k = 0; k < TONES; k++) {
    tones[k] = 0.065f * phasor(draw());
    steps[k] = phasor(BAND * (((float)k + draw()) / TONES - 0.5f));
  }
  SYSTICK->reload = TICKS_PER_BLOCK - 1;
  SYSTICK->value = 0;
  SYSTICK->control = SYSTICK_RUN | SYSTICK_INTERRUPT;
}

void radio_stop(void) { SYSTICK->control = 0; }
