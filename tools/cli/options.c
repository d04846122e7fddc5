// SPDX-License-Identifier: GPL-2.0
/* Reads and checks a command's options. */
#include <getopt.h>

#include "options.h"
#include "tools/lib/algorithms.h"
#include "tools/lib/compare.h"
#include "tools/lib/list/name.h"
#include "tools/lib/message.h"
#include "tools/lib/pattern/intent.h"

#define DEFAULT_CONTEXT		16
#define DEFAULT_MIN_LENGTH	8
#define COMMON_OPTIONS		(BIT_ULL(OPT_JSON) | BIT_ULL(OPT_HELP) | BIT_ULL(OPT_VERSION))
#define REPEATABLE_OPTIONS	(BIT(OPT_LEAVE) | BIT(OPT_EXCEPT))

/* getopt_long() returns this plus an option's id, which no character equals. */
#define ID_BASE			256

static const struct option all_options[OPT_END] = {
	[OPT_STRING] = { "string", required_argument, NULL, ID_BASE + OPT_STRING },
	[OPT_HEX_STRING] = { "hex-string", required_argument, NULL, ID_BASE + OPT_HEX_STRING },
	[OPT_PATTERNS] = { "patterns", required_argument, NULL, ID_BASE + OPT_PATTERNS },
	[OPT_ALGO] = { "algo", required_argument, NULL, ID_BASE + OPT_ALGO },
	[OPT_ICASE] = { "icase", no_argument, NULL, ID_BASE + OPT_ICASE },
	[OPT_FROM] = { "from", required_argument, NULL, ID_BASE + OPT_FROM },
	[OPT_TO] = { "to", required_argument, NULL, ID_BASE + OPT_TO },
	[OPT_COUNT] = { "count", no_argument, NULL, ID_BASE + OPT_COUNT },
	[OPT_CONTEXT] = { "context", optional_argument, NULL, ID_BASE + OPT_CONTEXT },
	[OPT_RAW] = { "raw", no_argument, NULL, ID_BASE + OPT_RAW },
	[OPT_ALPHABET] = { "alphabet", required_argument, NULL, ID_BASE + OPT_ALPHABET },
	[OPT_MATCH] = { "match", required_argument, NULL, ID_BASE + OPT_MATCH },
	[OPT_SPARE] = { "spare", required_argument, NULL, ID_BASE + OPT_SPARE },
	[OPT_MIN_LENGTH] = { "min-length", required_argument, NULL, ID_BASE + OPT_MIN_LENGTH },
	[OPT_COVERAGE] = { "coverage", required_argument, NULL, ID_BASE + OPT_COVERAGE },
	[OPT_AS] = { "as", required_argument, NULL, ID_BASE + OPT_AS },
	[OPT_EXCEPT] = { "except", required_argument, NULL, ID_BASE + OPT_EXCEPT },
	[OPT_SUBDOMAINS] = { "subdomains", no_argument, NULL, ID_BASE + OPT_SUBDOMAINS },
	[OPT_SKIP_BAD] = { "skip-bad", no_argument, NULL, ID_BASE + OPT_SKIP_BAD },
	[OPT_MIN_SIZE] = { "min-size", required_argument, NULL, ID_BASE + OPT_MIN_SIZE },
	[OPT_COUNTERS] = { "counters", no_argument, NULL, ID_BASE + OPT_COUNTERS },
	[OPT_SETS] = { "sets", required_argument, NULL, ID_BASE + OPT_SETS },
	[OPT_KEEP_COUNTERS] = { "keep-counters", no_argument, NULL, ID_BASE + OPT_KEEP_COUNTERS },
	[OPT_LEAVE] = { "leave", required_argument, NULL, ID_BASE + OPT_LEAVE },
	[OPT_SUMMARY] = { "summary", no_argument, NULL, ID_BASE + OPT_SUMMARY },
	[OPT_LIST] = { "list", no_argument, NULL, ID_BASE + OPT_LIST },
	[OPT_UNUSED] = { "unused", no_argument, NULL, ID_BASE + OPT_UNUSED },
	[OPT_ALL] = { "all", no_argument, NULL, ID_BASE + OPT_ALL },
	[OPT_HELLO] = { "hello", no_argument, NULL, ID_BASE + OPT_HELLO },
	[OPT_TCP] = { "tcp", required_argument, NULL, ID_BASE + OPT_TCP },
	[OPT_UDP] = { "udp", required_argument, NULL, ID_BASE + OPT_UDP },
	[OPT_IF_MARK] = { "if-mark", required_argument, NULL, ID_BASE + OPT_IF_MARK },
	[OPT_MASK] = { "mask", required_argument, NULL, ID_BASE + OPT_MASK },
	[OPT_REPLACE] = { "replace", no_argument, NULL, ID_BASE + OPT_REPLACE },
	[OPT_JSON] = { "json", no_argument, NULL, ID_BASE + OPT_JSON },
	[OPT_HELP] = { "help", no_argument, NULL, ID_BASE + OPT_HELP },
	[OPT_VERSION] = { "version", no_argument, NULL, ID_BASE + OPT_VERSION },
};

/* These worked in a release, and later options would make them ambiguous. */
static const struct option kept_abbreviations[] = {
	{ "s", required_argument, NULL, ID_BASE + OPT_STRING },
	{ "al", required_argument, NULL, ID_BASE + OPT_ALGO },
	{ "su", no_argument, NULL, ID_BASE + OPT_SUMMARY },
	{ "hel", no_argument, NULL, ID_BASE + OPT_HELP },
};

enum status usage_error(const char *command, const char *problem)
{
	complain("%s; see 'strmatch %s --help'", problem, command);
	return STATUS_ERROR;
}

static const char *read_pattern(struct pattern *pattern, const char *arg, bool hex, bool for_set)
{
	const char *error = (for_set ? set_pattern_parse : pattern_parse)(pattern, arg, hex);
	char *actual, *guess;
	struct pattern meant;

	if (error || !(hex ? intent_of_hex : intent_of_string)(&meant, arg) ||
	    pattern_equal(&meant, pattern))
		return error;

	actual = pattern_format(pattern->bytes, pattern->len);
	guess = pattern_format(meant.bytes, meant.len);
	complain("iptables reads this pattern as \"%s\"; did you mean --hex-string \"%s\"?",
		 actual, guess);
	free(actual);
	free(guess);
	return NULL;
}

/* Options are often pasted from a rule, so the kernel's own names work too. */
static const char *read_algorithm(const char **algo, const char *arg)
{
	static const char *const ours[] = { MODULE_ALGORITHMS, NULL };
	static const char *const kernels[] = { KERNEL_ALGORITHMS, NULL };

	if (is_one_of(arg, ours) || !strcmp(arg, "set"))
		*algo = arg;
	else if (is_one_of(arg, kernels))
		complain("%s is the kernel's own; searching with %s, which gives kmp's answers",
			 arg, *algo);
	else
		return "must be " ALGORITHM_CHOICES;
	return NULL;
}

static bool read_number(unsigned int *number, const char *arg, long least, long most)
{
	char *end;
	long value = strtol(arg, &end, 10);

	*number = value;
	return end != arg && !*end && value >= least && value <= most;
}

/* 90%, 90 and 0.9 are the same share; 1 is all. */
static const char *read_share(unsigned int *share, const char *arg)
{
	char *end;
	double value = strtod(arg, &end);

	if (*end == '%' || value > 1)
		value /= 100;
	end += *end == '%';
	if (*end || !(value * WHOLE_SHARE >= 1 && value <= 1))
		return "must be a share above 0 and up to 100%, such as 90% or 0.9";
	*share = value * WHOLE_SHARE + 0.5;
	return NULL;
}

static const char *read_min_size(struct options *options, const char *arg)
{
	const char *end = arg + strspn(arg, "0123456789.");
	bool is_none = end > arg && arg + strspn(arg, "0") == end;

	if (strcmp(end, "%") ? read_number(&options->min_size, arg, 0, STRMATCH_SET_MAX_PATTERNS) :
			       is_none || !read_share(&options->min_share, arg))
		return NULL;
	return "must be a number of entries up to 2097152, or a share up to 100%, such as 1000 or 50%";
}

static void append_value(const char ***values, const char *arg)
{
	size_t count = 0;

	while (*values && (*values)[count])
		count++;
	*values = must(reallocarray(*values, count + 2, sizeof(**values)));
	(*values)[count] = arg;
	(*values)[count + 1] = NULL;
}

/* Returns NULL, or what is wrong with @arg. */
static const char *read_value(struct options *options, const struct subcommand *command,
			      enum option_id id, const char *arg)
{
	switch (id) {
	case OPT_STRING:
	case OPT_HEX_STRING:
		options->string = arg;
		return read_pattern(&options->pattern, arg, id == OPT_HEX_STRING,
				    command->for_sets);
	case OPT_ALPHABET:
		return alphabet_parse(&options->alphabet, arg);
	case OPT_ALGO:
		return read_algorithm(&options->algo, arg);
	case OPT_FROM:
		return offset_parse(&options->from, arg);
	case OPT_TO:
		return offset_parse(&options->to, arg);
	case OPT_COVERAGE:
		return read_share(&options->coverage, arg);
	case OPT_CONTEXT:
		options->context = DEFAULT_CONTEXT;
		if (arg && !read_number(&options->context, arg, 0, CONTEXT_MAX))
			return "must be a number from 0 to 4096";
		break;
	case OPT_MIN_LENGTH:
		if (!read_number(&options->min_length, arg, 1, PATTERN_MAX))
			return "must be a number from 1 to 128";
		break;
	case OPT_PATTERNS:
		options->patterns = arg;
		break;
	case OPT_AS:
		return kind_parse(&options->as, arg) ? NULL : "must be " KIND_CHOICES;
	case OPT_EXCEPT:
		append_value(&options->except, arg);
		break;
	case OPT_MIN_SIZE:
		return read_min_size(options, arg);
	case OPT_SETS:
		options->sets = arg;
		break;
	case OPT_LEAVE:
		append_value(&options->leave, arg);
		break;
	case OPT_MATCH:
		options->match = arg;
		break;
	case OPT_SPARE:
		options->spare = arg;
		break;
	case OPT_TCP:
		options->watch.tcp = arg;
		break;
	case OPT_UDP:
		options->watch.udp = arg;
		break;
	case OPT_IF_MARK:
		options->watch.if_mark = arg;
		break;
	case OPT_MASK:
		options->watch.mask = arg;
		break;
	default:
		break;
	}
	return NULL;
}

static bool read_option(struct options *options, const struct subcommand *command,
			enum option_id id)
{
	const char *name = all_options[id].name, *error;

	if (optarg && given(options, id) && !(REPEATABLE_OPTIONS & BIT_ULL(id)))
		error = "may be given only once";
	else
		error = read_value(options, command, id, optarg);
	if (error)
		complain("--%s: %s", name, error);
	options->given |= BIT_ULL(id);
	return !error;
}

static bool accepts(const struct subcommand *command, enum option_id id)
{
	return (command->accepts | COMMON_OPTIONS) & BIT_ULL(id);
}

/* @arg is a long option that stands for none of the command's, or for several. */
static void refuse_name(const struct subcommand *command, const char *arg)
{
	const char *name = arg + strlen("--"), *foreign = NULL;
	size_t len = strcspn(name, "=");
	char *choices = NULL, *longer;
	enum option_id id;

	for (id = 0; len && id < OPT_END; id++) {
		if (strncmp(all_options[id].name, name, len))
			continue;
		foreign = foreign ?: all_options[id].name;
		if (!accepts(command, id))
			continue;
		longer = format_text("%s '--%s'", choices ?: "", all_options[id].name);
		free(choices);
		choices = longer;
	}
	if (foreign && !choices) {
		complain("%s takes no --%s; see 'strmatch %s --help'", command->name, foreign,
			 command->name);
		return;
	}
	if (choices)
		complain("option '%s' is ambiguous; possibilities:%s", arg, choices);
	else
		complain("unrecognized option '%s'", arg);
	complain("see 'strmatch %s --help'", command->name);
	free(choices);
}

/* getopt_long()'s own messages would pass control characters on to the terminal. */
static void refuse_option(const struct subcommand *command, const char *arg)
{
	if (!optopt) {
		refuse_name(command, arg);
		return;
	}
	if (optopt < ID_BASE)
		complain("invalid option -- '%c'", optopt);
	else if (all_options[optopt - ID_BASE].has_arg == no_argument)
		complain("option '--%s' doesn't allow an argument",
			 all_options[optopt - ID_BASE].name);
	else
		complain("option '--%s' requires an argument", all_options[optopt - ID_BASE].name);
	complain("see 'strmatch %s --help'", command->name);
}

static bool check_together(const struct options *options)
{
	unsigned int window = options->to - options->from;

	if (given(options, OPT_STRING) + given(options, OPT_HEX_STRING) +
	    given(options, OPT_PATTERNS) > 1) {
		complain("--string, --hex-string and --patterns exclude each other");
		return false;
	}
	if (options->string && !strcmp(options->algo, "set")) {
		complain("--algo set searches for a list: give its file with --patterns");
		return false;
	}
	if (options->from > options->to) {
		complain("--from %u lies after --to %u", options->from, options->to);
		return false;
	}
	if (given(options, OPT_TO) && window < options->pattern.len)
		complain("the window holds %u byte%s and the pattern has %u, so it never matches",
			 window, plural(window), options->pattern.len);
	return true;
}

/* Returns false, after a message, if the command line is wrong. */
bool options_parse(struct options *options, const struct subcommand *command, int argc,
		   char **argv)
{
	struct option offered[OPT_END + ARRAY_SIZE(kept_abbreviations) + 1] = {}, *next = offered;
	enum option_id id;
	size_t i;
	int found;

	*options = (struct options){
		.algo = DEFAULT_ALGORITHM,
		.to = OFFSET_MAX,
		.min_length = DEFAULT_MIN_LENGTH,
		.coverage = WHOLE_SHARE,
	};
	/* So another command's options never make an abbreviation ambiguous. */
	for (id = 0; id < OPT_END; id++)
		if (accepts(command, id))
			*next++ = all_options[id];
	for (i = 0; i < ARRAY_SIZE(kept_abbreviations); i++)
		if (accepts(command, kept_abbreviations[i].val - ID_BASE))
			*next++ = kept_abbreviations[i];
	opterr = 0;
	while ((found = getopt_long(argc, argv, "h", offered, NULL)) != -1) {
		if (found == '?') {
			refuse_option(command, argv[optind - 1]);
			return false;
		}
		if (!read_option(options, command, found == 'h' ? OPT_HELP : found - ID_BASE))
			return false;
	}
	options->files = argv + optind;
	options->file_count = argc - optind;
	return check_together(options);
}

void options_release(struct options *options)
{
	free(options->leave);
	free(options->except);
}

/* Adds the value of --string or --hex-string as an entry of the kind that --as names. */
bool options_add_string(const struct options *options, struct list *list)
{
	const struct pattern *pattern = &options->pattern;
	const char *error;

	if (options->as == KIND_PATTERN)
		error = list_add_bytes(list, pattern->bytes, pattern->len, options->string);
	else if (given(options, OPT_SUBDOMAINS) && !strpbrk(options->string, "^@") &&
		 !is_address(options->string))
		error = list_add_name(list, options->as, options->string, SM_HOST_ALL);
	else
		error = list_add(list, options->as, options->string);
	if (error)
		complain("'%s': %s", options->string, error);
	return !error;
}

/* Whether both a list and a file to search are standard input. */
bool list_shares_input(const struct options *options)
{
	bool shared = !options->file_count;
	int i;

	for (i = 0; i < options->file_count; i++)
		shared |= !strcmp(options->files[i], "-");
	return shared && ((options->patterns && !strcmp(options->patterns, "-")) ||
			  (options->except && is_one_of("-", options->except)));
}

/* What LIST_OPTIONS say, for list_load(). @lookalike holds where --as is not given. */
struct list_options options_for_lists(const struct options *options, enum lookalike lookalike)
{
	return (struct list_options){
		.kind = options->as,
		.lookalike = given(options, OPT_AS) ? LOOKALIKE_TAKE : lookalike,
		.subdomains = given(options, OPT_SUBDOMAINS),
		.skip_bad = given(options, OPT_SKIP_BAD),
		.except = options->except,
	};
}

/* Gives what find and locate search for. Returns false after a message. */
bool options_read_list(const struct options *options, struct list *list)
{
	struct list_options reading = options_for_lists(options, LOOKALIKE_WARN);

	if (options->patterns)
		return list_load(list, &options->patterns, 1, &reading);
	return options_add_string(options, list) && list_load(list, NULL, 0, &reading);
}
