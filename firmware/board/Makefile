# Builds the decoder board for qemu's mps2-an386, after `npm run build` has made dist/c.
# It needs Debian's gcc-arm-none-eabi and picolibc-arm-none-eabi.

CORE ?= ../../dist/c
OUT ?= ../../.cache/board
RATE_HZ ?= 8000
# The link fails if the board outgrows these.
FLASH_BYTES ?= 256000
RAM_BYTES ?= 300000
STACK_BYTES ?= 4096

TARGET = -mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16 --specs=picolibc.specs
FLAGS = $(TARGET) -std=c11 -O2 -funroll-loops -Wall -Wextra -ffunction-sections -fdata-sections -I$(CORE)
LAYOUT = __flash=0 __flash_size=$(FLASH_BYTES) __ram=0x20000000 __ram_size=$(RAM_BYTES) __stack_size=$(STACK_BYTES)

$(OUT)/board-$(RATE_HZ).elf: board.c mps2.c $(OUT)/tocsin_small.o $(OUT)/tocsin_receiver.o port.h Makefile
	arm-none-eabi-gcc $(FLAGS) -DPORT_RATE_HZ=$(RATE_HZ) -DPICOLIBC_INTEGER_PRINTF_SCANF --oslib=semihost --crt0=hosted \
	  $(LAYOUT:%=-Wl,--defsym=%) -Tpicolibc.ld $(filter %.c %.o,$^) -lm -o $@

$(OUT)/%.o: $(CORE)/%.c $(wildcard $(CORE)/*.h) Makefile
	mkdir -p $(OUT)
	arm-none-eabi-gcc $(FLAGS) -c $< -o $@
