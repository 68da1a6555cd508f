/* Stands in for the front end, the ADC and its DMA, with SysTick as their interrupt. A real board replaces this file. */
#include "converter.h"

#include "board.h"

#define TICKS_PER_HALF 25000u
#define PERIOD 100u

static sensor_sample *samples;
static uint32_t now;
static float previous;

/* A triangle wave that spans the spec's input range. */
float converter_true_signal(uint32_t n) {
  const float ramp = 4.0f * (float)(n % PERIOD) / PERIOD - 2.0f;
  return (float)SENSOR_INPUT_BOUND * (1.0f - (ramp < 0.0f ? -ramp : ramp));
}

static sensor_sample convert(float x) {
  const float distorted = x + 0.04f * previous + 0.02f * x * x - 0.06f * x * x * x;
  previous = x;
  return (sensor_sample)(distorted / INPUT_UNIT);
}

void systick_handler(void) {
  for (int k = 0; k < HALF; k++, now++) samples[now % (2 * HALF)] = convert(converter_true_signal(now));
  if (now % (2 * HALF) == HALF) converter_half_complete();
  else converter_complete();
}

void converter_start(sensor_sample buffer[2 * HALF]) {
  samples = buffer;
  SYSTICK->reload = TICKS_PER_HALF - 1;
  SYSTICK->value = 0;
  SYSTICK->control = SYSTICK_RUN | SYSTICK_INTERRUPT;
}

void converter_stop(void) { SYSTICK->control = 0; }
