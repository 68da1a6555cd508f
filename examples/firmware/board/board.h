/* What the firmware needs of its board, which here is one that QEMU emulates. */
#ifndef BOARD_H
#define BOARD_H

#include <stddef.h>
#include <stdint.h>

/* The core's timer. It counts down from `reload`, which has 24 bits. */
typedef struct {
  uint32_t control, reload, value;
} systick_registers;

#define SYSTICK ((volatile systick_registers *)0xE000E010u)
#define SYSTICK_RUN 5u /* enabled, on the core's clock */
#define SYSTICK_INTERRUPT 2u

/* The timer's interrupt. A program that enables it defines this. */
void systick_handler(void);

/* Both go to the host's standard output. */
void board_write(const void *data, size_t size);
void board_print(const char *text);

/* QEMU exits with 0 for a status of 0, and with 1 for any other. */
__attribute__((noreturn)) void board_exit(int status);

#endif
