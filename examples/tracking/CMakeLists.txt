cmake_minimum_required(VERSION 3.25)
project(tracking C)

# The volterrac that this example came with, and the board of the example beside it.
find_package(volterrac CONFIG REQUIRED HINTS "${PROJECT_SOURCE_DIR}/../.." NO_CMAKE_FIND_ROOT_PATH)
set(board "${PROJECT_SOURCE_DIR}/../firmware/board")

add_executable(tracking main.c radio.c "${board}/startup.c" "${board}/semihosting.c")
volterrac_add_linearizer(tracking SPEC dpd.yaml TYPE f32 BLOCK_SIZE 1)
set_target_properties(tracking PROPERTIES SUFFIX .elf LINK_DEPENDS "${board}/memory.ld")
target_include_directories(tracking PRIVATE "${board}")
target_compile_options(tracking PRIVATE -O2 -g -fno-math-errno -fcx-limited-range -ffunction-sections -fdata-sections
                                        -Wall -Wextra -Wconversion -Wdouble-promotion)
target_link_options(tracking PRIVATE -nostartfiles --specs=nano.specs "-T${board}/memory.ld" LINKER:--gc-sections)
target_link_libraries(tracking PRIVATE m)

add_custom_target(run
  COMMAND qemu-system-arm -M mps2-an386 -display none -monitor none -serial none -nic none -semihosting
          -icount shift=0,sleep=off -kernel $<TARGET_FILE:tracking>
  USES_TERMINAL VERBATIM)
