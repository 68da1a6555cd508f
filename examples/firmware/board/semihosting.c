/* Output and exit through Arm's semihosting, which QEMU and debug probes serve. Without either, these calls fault. */
#include "board.h"

enum { SYS_OPEN = 0x01, SYS_WRITE = 0x05, SYS_EXIT = 0x18 };
enum { MODE_WRITE = 4, APPLICATION_EXIT = 0x20026, RUNTIME_ERROR = 0x20023 };

static uintptr_t call_host(uintptr_t operation, uintptr_t argument) {
  register uintptr_t r0 __asm__("r0") = operation;
  register uintptr_t r1 __asm__("r1") = argument;
  __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
  return r0;
}

void board_write(const void *data, size_t size) {
  static uintptr_t console; /* no handle is 0 */
  if (console == 0) {
    static const char name[] = ":tt";
    const uintptr_t request[] = {(uintptr_t)name, MODE_WRITE, sizeof name - 1};
    console = call_host(SYS_OPEN, (uintptr_t)request);
  }
  const uintptr_t request[] = {console, (uintptr_t)data, size};
  call_host(SYS_WRITE, (uintptr_t)request);
}

void board_print(const char *text) {
  size_t length = 0;
  while (text[length] != '\0') length++;
  board_write(text, length);
}

void board_exit(int status) {
  for (;;) call_host(SYS_EXIT, status == 0 ? APPLICATION_EXIT : RUNTIME_ERROR);
}
