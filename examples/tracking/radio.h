/* A transmitter with a feedback receiver, which interrupts for each block. Samples are I and Q in turn. */
#ifndef RADIO_H
#define RADIO_H

#include "dpd.h"

#define BLOCK 64

void radio_start(void);
void radio_stop(void);

/* Sends one block of drive, and gives what the receiver hears meanwhile. */
void radio_exchange(const dpd_sample drive[2 * BLOCK], dpd_sample feedback[2 * BLOCK]);

/* The application defines this. It runs in the interrupt, with the next block of the signal to send. */
void radio_on_block(const dpd_sample wanted[2 * BLOCK]);

/* The feedback's delay, which only a simulation knows. The tracker is not told. */
#define RADIO_DELAY 7

#endif
