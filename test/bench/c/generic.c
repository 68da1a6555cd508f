/* A Volterra evaluator in f32 that knows a model only through its tables (see ../peers/tables.js). */
#include <math.h>
#include <stddef.h>
#include <string.h>

typedef struct { int start, clock; } series;
typedef struct { int start, clock, power, endRun; } kernel;
typedef struct { int start, clock, samples, envelopes, count, firstFactor; } run;

#include "tables.h"

#define LENGTH(array) ((int)(sizeof(array) / sizeof(array)[0]))

typedef struct {
  float lines[ITERATIONS][STAGE_SIZE];
  int phases[LENGTH(periods)];
  int position;
} generic_state;

/* For a real signal `im` is never stored, so the compiler drops its arithmetic. */
typedef struct { float re, im; } number;

static inline number load(const float *place, int stride) {
  return (number){place[0], CHANNELS == 2 ? place[stride] : 0.0f};
}

static inline number multiply(number a, number b) {
  if (CHANNELS == 1) return (number){a.re * b.re, 0.0f};
  return (number){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

static inline void put(float *now, int line, float value) { now[line * SPAN] = now[line * SPAN + MEMORY] = value; }

static inline void push(float *now, number x) {
  put(now, 0, x.re);
  if (CHANNELS == 2) put(now, 1, x.im);
  if (CONJUGATES) {
    put(now, 2, x.re);
    put(now, 3, -x.im);
  }
  if (ENVELOPE_ORDER == 0) return;
  const float envelope = CHANNELS == 2 ? sqrtf(x.re * x.re + x.im * x.im) : fabsf(x.re);
  float value = envelope;
  for (int k = 0; k < ENVELOPE_ORDER; k++, value *= envelope) put(now, FIRST_ENVELOPE + k, value);
}

static inline number add_run(number sum, const run *terms, const int *phases, const float *now) {
  const float *coefficient = values + terms->start + CHANNELS * phases[terms->clock] * terms->count;
  const int *factor = factors + terms->firstFactor;
  for (int t = 0; t < terms->count; t++, coefficient += CHANNELS) {
    number product = load(coefficient, 1);
    for (int j = 0; j < terms->samples; j++) product = multiply(product, load(now + *factor++, SPAN));
    for (int j = 0; j < terms->envelopes; j++) {
      const float envelope = now[*factor++];
      product = (number){product.re * envelope, product.im * envelope};
    }
    sum = (number){sum.re + product.re, sum.im + product.im};
  }
  return sum;
}

static inline number subtract_kernels(number x, const int *phases, const float *now) {
  for (int k = 0, r = 0; k < LENGTH(kernels); k++) {
    number sum = {0.0f, 0.0f};
    for (; r < kernels[k].endRun; r++) sum = add_run(sum, &runs[r], phases, now);
    number value = load(values + kernels[k].start + CHANNELS * phases[kernels[k].clock], 1);
    for (int j = 0; j < kernels[k].power; j++) value = multiply(value, sum);
    x = (number){x.re - value.re, x.im - value.im};
  }
  return x;
}

void generic_init(generic_state *state) { memset(state, 0, sizeof *state); }

/* Complex samples are interleaved, and `count` counts samples. */
void generic_process(generic_state *state, const float *input, float *output, size_t count) {
  for (size_t n = 0; n < count; n++, input += CHANNELS, output += CHANNELS) {
    const number y = load(input, 1);
    const number bias = load(values + offset.start + CHANNELS * state->phases[offset.clock], 1);
    const number wanted = {y.re - bias.re, y.im - bias.im};
    number x = wanted;
    for (int stage = 0; stage < ITERATIONS; stage++) {
      float *now = state->lines[stage] + state->position;
      push(now, x);
      x = subtract_kernels((number){x.re + wanted.re, x.im + wanted.im}, state->phases, now);
    }
    output[0] = x.re;
    if (CHANNELS == 2) output[1] = x.im;
    for (int k = 0; k < LENGTH(periods); k++) {
      if (++state->phases[k] == periods[k]) state->phases[k] = 0;
    }
    state->position = (state->position == 0 ? MEMORY : state->position) - 1;
  }
}
