// SPDX-License-Identifier: GPL-2.0
/*
 * The only program of a guest that cannot run this machine's: load the module and
 * its KUnit suites, unload them, report as run-job does, and power off.
 */
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/klog.h>
#include <sys/mount.h>
#include <sys/reboot.h>
#include <sys/syscall.h>
#include <termios.h>
#include <unistd.h>

#define SYSLOG_ACTION_CONSOLE_LEVEL	8

static bool succeeded(long result, const char *what)
{
	if (result)
		perror(what);
	return !result;
}

/* Not from the start: the parser would stop at the kernel's own, empty, run of KUnit. */
static bool show_all_messages(void)
{
	return succeeded(klogctl(SYSLOG_ACTION_CONSOLE_LEVEL, NULL, 8), "klogctl");
}

static bool load(const char *file)
{
	int fd = open(file, O_RDONLY);

	return succeeded(fd < 0 ? fd : syscall(SYS_finit_module, fd, "", 0), file);
}

static bool unload(const char *name)
{
	return succeeded(syscall(SYS_delete_module, name, 0), name);
}

static bool read_taint(unsigned long *taint)
{
	FILE *file;

	if (!succeeded(mount("proc", "/proc", "proc", 0, NULL), "/proc"))
		return false;
	file = fopen("/proc/sys/kernel/tainted", "r");
	return file && fscanf(file, "%lu", taint) == 1;
}

int main(void)
{
	unsigned long taint = 0;
	bool ok = show_all_messages() && load("/strmatch.ko") && load("/strmatch_kunit.ko") &&
		  unload("strmatch_kunit") && unload("strmatch") && read_taint(&taint);

	dprintf(STDOUT_FILENO, "guest: finished, status %d, taint %lu\n", !ok, taint);
	tcdrain(STDOUT_FILENO);
	return reboot(RB_POWER_OFF);
}
