// SPDX-License-Identifier: GPL-2.0
/* Tells the user what a list file holds beside its entries, and judges the file by that. */
#include "tally.h"
#include "tools/lib/message.h"

static const char *const skip_causes[SKIP_END] = {
	[SKIP_ADDRESS] = "an address",
	[SKIP_REGEX] = "a regular expression",
	[SKIP_KEYWORD] = "a keyword or a part of a name",
	[SKIP_FIRST_LABEL] = "only the first labels of a name",
	[SKIP_WILDCARD] = "a wildcard that a set cannot express",
	[SKIP_INCLUDE] = "an include of another list",
	[SKIP_URL] = "a URL or a part of one",
	[SKIP_OPTIONS] = "Adblock options",
	[SKIP_PAGE_ELEMENT] = "Adblock element hiding",
	[SKIP_OTHER_RULE] = "a rule that neither blocks nor allows a name",
	[SKIP_NO_NAME] = "no plain name",
};

static void count_line(struct line_count *lines, unsigned int line)
{
	if (!lines->count++)
		lines->first = line;
}

void tally_warn(struct tally *tally, unsigned int line, const char *warning)
{
	if (++tally->warnings <= MESSAGES_MAX)
		complain("%s:%u: %s", tally->file, line, warning);
}

void tally_skip(struct tally *tally, unsigned int line, enum skip_cause cause, bool is_exception)
{
	count_line(&tally->skipped[is_exception][cause], line);
}

/* @error outlives @tally. */
void tally_bad(struct tally *tally, unsigned int line, const char *error)
{
	count_line(&tally->bad, line);
	tally->first_error = tally->first_error ?: error;
	if (!tally->skip_bad && tally->bad.count <= MESSAGES_MAX)
		complain("%s:%u: %s", tally->file, line, error);
}

/* For what no option makes good. */
void tally_refuse(struct tally *tally, unsigned int line, const char *error)
{
	complain("%s:%u: %s", tally->file, line, error);
	tally->refused = true;
}

static void tell_of_the_rest(const struct tally *tally, unsigned int count, const char *what)
{
	if (count > MESSAGES_MAX)
		complain("%s: and %u more %s%s", tally->file, count - MESSAGES_MAX, what,
			 plural(count - MESSAGES_MAX));
}

static void tell_of_skipped(const struct tally *tally, bool exceptions)
{
	enum skip_cause cause;

	for (cause = 0; cause < SKIP_END; cause++) {
		const struct line_count *lines = &tally->skipped[exceptions][cause];

		if (lines->count)
			complain("%s: skipped %u %s%s with %s, the first at line %u", tally->file,
				 lines->count, exceptions ? "exception" : "line",
				 plural(lines->count), skip_causes[cause], lines->first);
	}
}

static bool judge_bad_lines(const struct tally *tally)
{
	unsigned int bad = tally->bad.count;

	if (!bad || !tally->skip_bad) {
		tell_of_the_rest(tally, bad, "bad line");
		return !bad;
	}
	if (bad > tally->lines / 2) {
		complain("%s: this is no list: %u of %u line%s bad, the first at line %u: %s",
			 tally->file, bad, tally->lines, tally->lines == 1 ? " is" : "s are",
			 tally->bad.first, tally->first_error);
		return false;
	}
	complain("%s: skipped %u bad line%s, the first at line %u: %s", tally->file, bad,
		 plural(bad), tally->bad.first, tally->first_error);
	return true;
}

/* Prints the counts. Returns whether the file may be used. */
bool tally_close(const struct tally *tally)
{
	tell_of_the_rest(tally, tally->warnings, "warning");
	if (tally->refused)
		return false;
	tell_of_skipped(tally, false);
	tell_of_skipped(tally, true);
	return judge_bad_lines(tally);
}
