// SPDX-License-Identifier: GPL-2.0
/*
 * Writes one result a line: table, row, column and value, with tabs between.
 * With --router it times nothing, and writes the input of "make bench-router" instead.
 * Exits with 1 at a wrong answer, and with 2 at any other failure.
 */
#include <err.h>
#include <getopt.h>
#include <gnu/libc-version.h>
#include <hs/hs.h>
#include <sched.h>
#include <sys/resource.h>

#include "bench.h"
#include "tools/lib/memory.h"

#define USAGE	"usage: bench [--quick] [--only PART] [--pcap FILE] --patterns FILE --english FILE\n" \
		"\t[--list FILE [--as KIND] [--except FILE]... [--subdomains] [--skip-bad]]\n" \
		"\t[--router FOLDER]"

/* In the order in which they run.  --only chooses all that have one part's name. */
static const struct step {
	const char *part, *subject;
	void (*run)(const struct inputs *in);
} steps[] = {
	{ "sets", "sets", bench_sets },
	{ "optimize", "optimized rule sets", bench_optimize },
	{ "rules", "single rules", bench_searches },
	{ "rules", "hostile packets", bench_hostile },
	{ "rules", "preparing a rule", bench_costs },
	{ "rules", "saving the vector registers", bench_vector_save },
	{ "index", "the text index", bench_index },
};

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

static void check_part(const char *part)
{
	const struct step *step;

	for (step = steps; step < steps + ARRAY_SIZE(steps); step++)
		if (!strcmp(part, step->part))
			return;
	fprintf(stderr, "bench: there is no part '%s'. Choose from:", part);
	for (step = steps; step < steps + ARRAY_SIZE(steps); step++)
		if (step == steps || strcmp(step->part, step[-1].part))
			fprintf(stderr, " %s", step->part);
	fputc('\n', stderr);
	exit(2);
}

static void describe(const struct inputs *in, bool captured)
{
	emit_fact("traffic", "%u %s packets of %zu bytes on average", in->packets.count,
		  captured ? "captured" : "generated", in->packets.bytes / in->packets.count);
	emit_fact("patterns", "%u of %zu bytes on average", in->patterns.count,
		  in->patterns.bytes / in->patterns.count);
	if (in->list.count)
		emit_fact("list", "%u to match, and %u to except", in->list.count, in->exceptions.count);
	emit_fact("path", "%s", path_in_use());
	emit_fact("software", "compiler %s, glibc %s, Hyperscan %.*s", __VERSION__,
		  gnu_get_libc_version(), (int)strcspn(hs_version(), " "), hs_version());
}

/* A share of a CPU well below 100% shows that the machine had other work. */
static void run_steps(const struct inputs *in, const char *only)
{
	double start = now_ns(), cpu_start = cpu_ns(), wall;
	const struct step *step;
	struct rusage usage;

	if (!quick)
		stay_on_this_cpu();
	for (step = steps; step < steps + ARRAY_SIZE(steps); step++) {
		if (only && strcmp(only, step->part))
			continue;
		if (!quick)
			fprintf(stderr, "  BENCH   %s\n", step->subject);
		step->run(in);
	}
	wall = now_ns() - start;
	getrusage(RUSAGE_SELF, &usage);
	emit_fact("run", "%s%.0f seconds and %ld MiB, with %.0f%% of a CPU to itself",
		  quick ? "a quick one, whose times mean little; " : "", wall / 1e9,
		  usage.ru_maxrss / 1024, 100 * (cpu_ns() - cpu_start) / wall);
}

int main(int argc, char **argv)
{
	static const struct option options[] = {
		{ "quick", no_argument, NULL, 'q' },
		{ "only", required_argument, NULL, 'o' },
		{ "pcap", required_argument, NULL, 'c' },
		{ "patterns", required_argument, NULL, 'p' },
		{ "list", required_argument, NULL, 'l' },
		{ "as", required_argument, NULL, 'a' },
		{ "except", required_argument, NULL, 'x' },
		{ "subdomains", no_argument, NULL, 'd' },
		{ "skip-bad", no_argument, NULL, 'b' },
		{ "router", required_argument, NULL, 'r' },
		{ "english", required_argument, NULL, 'e' },
		{ "e", required_argument, NULL, 'e' },	/* short for that, not for --except */
		{}
	};
	const char *only = NULL, *capture = NULL, *patterns = NULL, *list = NULL, *as = NULL;
	const char **except = allocate(argc, sizeof(*except)), **next_except = except;
	const char *router = NULL;
	struct list_options reading = { .lookalike = LOOKALIKE_REFUSE };
	struct inputs in = {};
	int option;

	while ((option = getopt_long(argc, argv, "", options, NULL)) != -1) {
		if (option == 'q')
			quick = true;
		else if (option == 'o')
			only = optarg;
		else if (option == 'c')
			capture = optarg;
		else if (option == 'p')
			patterns = optarg;
		else if (option == 'l')
			list = optarg;
		else if (option == 'a')
			as = optarg;
		else if (option == 'x')
			*next_except++ = optarg;
		else if (option == 'd')
			reading.subdomains = true;
		else if (option == 'b')
			reading.skip_bad = true;
		else if (option == 'r')
			router = optarg;
		else if (option == 'e')
			in.english = optarg;
		else
			errx(2, USAGE);
	}
	if (optind < argc || !patterns || (as && !list) ||
	    (!in.english && !router && (!only || !strcmp(only, "index"))))
		errx(2, USAGE);
	if (only)
		check_part(only);
	if (list && only && strcmp(only, "sets"))
		errx(2, "the part '%s' uses no list", only);
	if (*except)
		reading.except = except;
	if (!list && (reading.except || reading.subdomains || reading.skip_bad))
		errx(2, "--except, --subdomains and --skip-bad need a list: give --list, or LIST= to make");
	if (as && !kind_parse(&reading.kind, as))
		errx(2, "there is no kind of list '%s'. Choose " KIND_CHOICES, as);
	if (as)
		reading.lookalike = LOOKALIKE_TAKE;

	in.packets = load_packets(capture);
	in.patterns = load_patterns(patterns);
	if (list)
		load_list(&in, list, &reading);
	free(except);
	if (router)
		write_router_cases(&in, router);
	describe(&in, capture);
	if (!router) {
		run_steps(&in, only);
		emit_fact("checks", "%lu", checks_passed());
	}

	spans_free(&in.exceptions);
	spans_free(&in.list);
	spans_free(&in.patterns);
	spans_free(&in.packets);
	if (fflush(stdout) || ferror(stdout))
		err(2, "cannot write the results");
	return 0;
}
