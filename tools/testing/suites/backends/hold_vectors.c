// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: hold_vectors [wait]
 *
 * Fill ymm0 to ymm15, write a packet's worth of text to standard output and, with
 * "wait", spin until SIGTERM. Fail if any of the registers has changed.
 *
 * Build it with -mgeneral-regs-only, so that only the kernel can change them.
 */
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#define REGISTERS	16
#define FOR_EACH(insn)	".irp n,0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15\n" insn "\n.endr"

static sig_atomic_t waiting;

static void stop_waiting(int number)
{
	waiting = 0;
}

/* The C library's own may use vector registers. */
static long bare_write(long fd, const void *text, size_t len)
{
	long result = SYS_write;

	asm volatile("syscall" : "+a" (result) : "D" (fd), "S" (text), "d" (len)
		     : "rcx", "r11", "memory");
	return result;
}

int main(int argc, char **argv)
{
	unsigned char before[REGISTERS][32], after[REGISTERS][32], text[1400];
	int n, status = 0;
	long written;

	for (n = 0; n < REGISTERS; n++)
		memset(before[n], 0xa0 + n, sizeof(before[n]));
	memset(text, '.', sizeof(text));
	waiting = argc > 1;
	signal(SIGTERM, stop_waiting);

	asm volatile(FOR_EACH("vmovdqu 32*\\n(%0), %%ymm\\n") : : "r" (before) : "memory");
	written = bare_write(STDOUT_FILENO, text, sizeof(text));
	while (__atomic_load_n(&waiting, __ATOMIC_RELAXED))
		;
	asm volatile(FOR_EACH("vmovdqu %%ymm\\n, 32*\\n(%0)") : : "r" (after) : "memory");

	if (written != sizeof(text)) {
		fprintf(stderr, "write() gave %ld\n", written);
		status = 1;
	}
	for (n = 0; n < REGISTERS; n++) {
		if (memcmp(before[n], after[n], sizeof(before[n]))) {
			fprintf(stderr, "ymm%d changed\n", n);
			status = 1;
		}
	}
	return status;
}
