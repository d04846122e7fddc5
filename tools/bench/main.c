// SPDX-License-Identifier: GPL-2.0
/*
 * Writes one result a line: table, row, column and value, with tabs between.
 * Exits with 1 at a wrong answer, and with 2 at any other failure.
 */
#include <err.h>
#include <getopt.h>
#include <gnu/libc-version.h>
#include <hs/hs.h>
#include <sched.h>

#include "bench.h"
#include "tools/lib/memory.h"

#define USAGE	"usage: bench [--quick] [--pcap FILE] --patterns FILE --english FILE"

bool quick;

void *allocate(size_t count, size_t size)
{
	return must(calloc(count, size));
}

double clock_ns(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return now.tv_sec * 1e9 + now.tv_nsec;
}

void emit(const char *table, const char *row, const char *column, double value)
{
	printf("%s\t%s\t%s\t%.3f\n", table, row, column, value);
}

void announce(const char *step)
{
	if (!quick)
		fprintf(stderr, "  BENCH   %s\n", step);
}

void emit_fact(const char *name, const char *format, ...)
{
	va_list args;

	printf("fact\t%s\t\t", name);
	va_start(args, format);
	vprintf(format, args);
	va_end(args);
	putchar('\n');
}

/* Moving to another CPU would empty the caches in the middle of a round. */
static void stay_on_this_cpu(void)
{
	int cpu = sched_getcpu();
	cpu_set_t only;

	if (cpu < 0)
		return;
	CPU_ZERO(&only);
	CPU_SET(cpu, &only);
	sched_setaffinity(0, sizeof(only), &only);
}

int main(int argc, char **argv)
{
	static const struct option options[] = {
		{ "quick", no_argument, NULL, 'q' },
		{ "pcap", required_argument, NULL, 'c' },
		{ "patterns", required_argument, NULL, 'p' },
		{ "english", required_argument, NULL, 'e' },
		{}
	};
	const char *capture = NULL, *pattern_file = NULL, *english = NULL;
	struct spans packets, patterns;
	int option;

	while ((option = getopt_long(argc, argv, "", options, NULL)) != -1) {
		if (option == 'q')
			quick = true;
		else if (option == 'c')
			capture = optarg;
		else if (option == 'p')
			pattern_file = optarg;
		else if (option == 'e')
			english = optarg;
		else
			errx(2, USAGE);
	}
	if (optind < argc || !pattern_file || !english)
		errx(2, USAGE);

	packets = load_packets(capture);
	patterns = load_patterns(pattern_file);
	emit_fact("traffic", "%u %s packets of %zu bytes on average", packets.count,
		  capture ? "captured" : "generated", packets.bytes / packets.count);
	emit_fact("patterns", "%u of %zu bytes on average", patterns.count,
		  patterns.bytes / patterns.count);
	emit_fact("path", "%s", path_in_use());
	emit_fact("software", "compiler %s, glibc %s, Hyperscan %.*s", __VERSION__,
		  gnu_get_libc_version(), (int)strcspn(hs_version(), " "), hs_version());

	if (!quick)
		stay_on_this_cpu();
	bench_searches(packets, patterns);
	announce("hostile packets");
	bench_hostile(patterns);
	announce("preparing a rule");
	bench_costs(patterns);
	bench_vector_save();
	announce("the text index");
	bench_index(english);

	emit_fact("checks", "%lu", checks_passed());
	spans_free(&patterns);
	spans_free(&packets);
	if (fflush(stdout) || ferror(stdout))
		err(2, "cannot write the results");
	return 0;
}
