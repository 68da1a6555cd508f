/* An ADC whose DMA fills a circular buffer, and interrupts each time that a half of it is full. */
#ifndef CONVERTER_H
#define CONVERTER_H

#include "sensor.h"

/* The samples in each half of the buffer. */
#define HALF 32

/* What a sample of 1 stands for, at the linearizer's input and output. */
#ifdef SENSOR_INPUT_FULL_SCALE
#define STEPS ((float)(1ul << (8 * sizeof(sensor_sample) - 1)))
#define INPUT_UNIT ((float)SENSOR_INPUT_FULL_SCALE / STEPS)
#define OUTPUT_UNIT ((float)SENSOR_OUTPUT_FULL_SCALE / STEPS)
#else
#define INPUT_UNIT 1.0f
#define OUTPUT_UNIT 1.0f
#endif

void converter_start(sensor_sample buffer[2 * HALF]);
void converter_stop(void);

/* The application defines these. They run in the interrupt, while the other half fills. */
void converter_half_complete(void);
void converter_complete(void);

/* The signal ahead of the front end, which only a simulation knows. */
float converter_true_signal(uint32_t n);

#endif
