// SPDX-License-Identifier: GPL-2.0
/*
 * In a set the longest name decides, and of equals an exception. Some programs weigh their
 * lines otherwise, so that one beats a longer one under it. A set gives their verdicts once
 * such beaten entries are left out.
 *
 * Only the entries that can beat another are indexed, and each entry asks for its own name
 * and its parents. A name has few different entries, so the time is linear.
 */
#include "name_index.h"
#include "priority.h"
#include "tally.h"
#include "tools/lib/memory.h"
#include "tools/lib/message.h"

/**
 * struct contest - the entries of a list, against each other
 * @list: the list
 * @origins: of its entries
 * @rivals: those that can beat or cancel another
 * @unwanted: a flag for each entry, and for each exception that may be added in part
 * @notices: how many there were
 */
struct contest {
	struct list *list;
	struct origins *origins;
	struct name_index rivals;
	bool *unwanted;
	unsigned int notices;
};

/**
 * struct defeat - what the rivals do to an entry
 * @scope: the part of it that they beat
 * @winner: if that is not 0, one that does
 * @spared_above: an exception of the user's that lies above it, or NULL
 * @zone_found: a transparent zone lies closer to it than the rival at hand
 */
struct defeat {
	u8 scope;
	size_t winner;
	struct origin *spared_above;
	bool zone_found;
};

/* @name outlives @origins. */
void origins_start_file(struct origins *origins, const struct list *list, const char *name)
{
	while (origins->count < list->count)
		origins_add(origins, (struct origin){});
	origins->files = make_room(origins->files, &origins->file_capacity,
				   origins->file_count + 1, sizeof(*origins->files));
	origins->files[origins->file_count++] = (struct origin_file){ name, list->count };
}

/* For the entry that was added last. */
void origins_add(struct origins *origins, struct origin origin)
{
	origins->each = make_room(origins->each, &origins->capacity, origins->count + 1,
				  sizeof(origin));
	origins->each[origins->count++] = origin;
}

void origins_release(struct origins *origins)
{
	free(origins->each);
	free(origins->files);
}

/* Tells "FILE:LINE: the exception 'E' @what 'OTHER'@advice". */
static void notice(struct contest *contest, size_t exception, const char *what, size_t other,
		   const char *advice)
{
	const struct origins *origins = contest->origins;
	const struct origin_file *file = origins->files + origins->file_count - 1;

	if (++contest->notices > MESSAGES_MAX)
		return;
	while (file > origins->files && file->first > exception)
		file--;
	complain("%s:%u: the exception '%s' %s '%s'%s", file->name, origins->each[exception].line,
		 entry_text(contest->list, exception), what, entry_text(contest->list, other),
		 advice);
}

static struct name_probe probe_for(const struct contest *contest, size_t entry, size_t skipped)
{
	const struct sm_name *name = entry_record(contest->list, entry);

	return name_index_probe(&contest->rivals, name->text + skipped, name->len - skipped);
}

static bool is_rival(const struct contest *contest, size_t entry)
{
	return contest->origins->each[entry].rank != RANK_PLAIN ||
	       entry_is_exception(contest->list, entry);
}

static bool are_alike(const struct contest *contest, size_t a, size_t b)
{
	const struct origin *each = contest->origins->each;

	return entry_record(contest->list, a)->flags == entry_record(contest->list, b)->flags &&
	       each[a].rank == each[b].rank && each[a].spelling == each[b].spelling &&
	       each[a].is_own == each[b].is_own;
}

/* The first of entries that are alike stands for them all. */
static void add_rival(struct contest *contest, size_t entry)
{
	struct name_probe probe = probe_for(contest, entry, 0);

	while (name_index_next(&contest->rivals, &probe))
		if (are_alike(contest, probe.entry, entry))
			return;
	name_index_add(&contest->rivals, &probe, entry);
}

/* No published list cancels a line of the user's own. */
static bool is_cancelled(struct contest *contest, size_t entry)
{
	const struct origin *each = contest->origins->each;
	struct name_probe probe = probe_for(contest, entry, 0);

	while (name_index_next(&contest->rivals, &probe)) {
		const struct origin *rival = &each[probe.entry];

		if (rival->rank != RANK_BADFILTER || rival->spelling != each[entry].spelling ||
		    (each[entry].is_own && !rival->is_own))
			continue;
		if (entry_is_exception(contest->list, entry))
			notice(contest, entry, "is cancelled by a $badfilter for", probe.entry, "");
		return true;
	}
	return false;
}

static void gather_rivals(struct contest *contest, bool any_badfilter)
{
	const struct origin *each = contest->origins->each;
	size_t count = contest->list->count, i;

	for (i = 0; i < count; i++) {
		contest->unwanted[i] = each[i].rank == RANK_BADFILTER;
		if (contest->unwanted[i])
			add_rival(contest, i);
	}
	for (i = 0; i < count; i++) {
		if (any_badfilter && each[i].spelling && !contest->unwanted[i])
			contest->unwanted[i] = is_cancelled(contest, i);
		if (!contest->unwanted[i] && is_rival(contest, i))
			add_rival(contest, i);
	}
}

static unsigned int dnsmasq_weight(const struct contest *contest, size_t entry)
{
	bool is_wildcard = !(entry_record(contest->list, entry)->flags & STRMATCH_HOST_SELF);
	bool is_answer = contest->origins->each[entry].rank == RANK_DNSMASQ_ANSWER;

	return 4 * is_wildcard + 2 * is_answer + entry_is_exception(contest->list, entry);
}

/* For a block and an exception, of which @rival has the @same_name as @entry, or a parent's. */
static bool beats(const struct contest *contest, size_t rival, size_t entry, bool same_name,
		  bool zone_found)
{
	enum rank rank = contest->origins->each[entry].rank;

	switch (contest->origins->each[rival].rank) {
	case RANK_ALLOW:
		return rank != RANK_IMPORTANT;
	case RANK_IMPORTANT:
		return rank == RANK_ALLOW;
	case RANK_ALLOW_ALL:
		return true;
	case RANK_BADFILTER:
		return false;
	case RANK_LOCAL_DATA:
		return same_name && rank == RANK_TRANSPARENT;
	case RANK_TRANSPARENT:
		return same_name && rank != RANK_LOCAL_DATA;
	case RANK_NO_LOCAL_DATA:
		return same_name || (rank == RANK_LOCAL_DATA && !zone_found);
	case RANK_DNSMASQ:
	case RANK_DNSMASQ_ANSWER:
		if (rank == RANK_DNSMASQ || rank == RANK_DNSMASQ_ANSWER)
			return same_name &&
			       dnsmasq_weight(contest, rival) > dnsmasq_weight(contest, entry);
		break;
	case RANK_PLAIN:
		break;
	}
	return same_name && entry_is_exception(contest->list, rival);
}

/* Sets @entry against the rivals for its name, less the first @skipped bytes. */
static void face_rivals(const struct contest *contest, size_t entry, size_t skipped,
			struct defeat *defeat)
{
	struct name_probe probe = probe_for(contest, entry, skipped);
	u8 own_flags = entry_record(contest->list, entry)->flags;

	while (name_index_next(&contest->rivals, &probe)) {
		struct origin *origin = &contest->origins->each[probe.entry];
		u8 flags = entry_record(contest->list, probe.entry)->flags;
		u8 covered = !skipped ? flags : flags & STRMATCH_HOST_BELOW ? SM_HOST_ALL : 0;

		covered &= own_flags & SM_HOST_ALL;
		if (!covered || !((flags ^ own_flags) & STRMATCH_HOST_EXCEPT))
			continue;
		if (beats(contest, probe.entry, entry, !skipped, defeat->zone_found)) {
			defeat->scope |= covered;
			defeat->winner = probe.entry;
		} else if (origin->is_own && origin->rank == RANK_PLAIN) {
			defeat->spared_above = origin;
		}
		defeat->zone_found |= origin->rank == RANK_TRANSPARENT;
	}
}

static struct defeat face_all_rivals(const struct contest *contest, size_t entry)
{
	const struct sm_name *name = entry_record(contest->list, entry);
	struct defeat defeat = {};
	size_t skipped;

	for (skipped = 0; skipped < name->len; skipped++)
		if (!skipped || name->text[skipped - 1] == '.')
			face_rivals(contest, entry, skipped, &defeat);
	return defeat;
}

/* A block that keeps a part stays as it is: of equals the exception wins anyway. */
static void settle_block(struct contest *contest, size_t entry, const struct defeat *defeat)
{
	struct origin *above = defeat->spared_above;

	contest->unwanted[entry] = defeat->scope == entry_record(contest->list, entry)->flags;
	if (contest->unwanted[entry] || !above || above->is_told)
		return;
	above->is_told = true;
	notice(contest, above - contest->origins->each,
	       "does not spare listed names under it, such as", entry,
	       "; write it as @@||name^ to spare them too");
}

/* Returns NULL, or why what is left of the exception cannot be added. */
static const char *settle_exception(struct contest *contest, size_t entry,
				    const struct defeat *defeat)
{
	struct list *list = contest->list;
	u8 left = entry_record(list, entry)->flags & ~defeat->scope;
	enum rank rank = contest->origins->each[defeat->winner].rank;
	const char *error;
	char *text;

	if (!defeat->scope)
		return NULL;
	contest->unwanted[entry] = true;
	/* A transparent zone is there to hold its local data. */
	if (rank != RANK_LOCAL_DATA)
		notice(contest, entry, "yields to", defeat->winner,
		       rank == RANK_IMPORTANT ? ", which is $important" : ", as in dnsmasq");
	if (!(left & SM_HOST_ALL))
		return NULL;
	text = must(strdup(entry_text(list, entry)));
	error = list_add_name(list, entry_kind(list, entry), text, left);
	free(text);
	return error;
}

/* Leaves out of @list what its own programs would not obey. Returns false after a message. */
bool settle_priorities(struct list *list, struct origins *origins)
{
	struct contest contest = { .list = list, .origins = origins };
	size_t count = origins->count, rivals = 0, i;
	bool any_exception = list->exceptions, any_badfilter = false;
	const char *error = NULL;

	for (i = 0; i < count; i++) {
		rivals += is_rival(&contest, i);
		any_badfilter |= origins->each[i].rank == RANK_BADFILTER;
	}
	if (!any_exception && !any_badfilter)
		return true;
	name_index_init(&contest.rivals, list, rivals);
	contest.unwanted = must(calloc(count + list->exceptions, sizeof(*contest.unwanted)));
	gather_rivals(&contest, any_badfilter);

	for (i = 0; i < count && any_exception && !error; i++) {
		struct defeat defeat;

		if (contest.unwanted[i])
			continue;
		defeat = face_all_rivals(&contest, i);
		if (entry_is_exception(list, i))
			error = settle_exception(&contest, i, &defeat);
		else
			settle_block(&contest, i, &defeat);
	}
	if (contest.notices > MESSAGES_MAX)
		complain("and %u more such exception%s", contest.notices - MESSAGES_MAX,
			 plural(contest.notices - MESSAGES_MAX));
	if (error)
		complain("%s", error);
	list_remove(list, contest.unwanted);
	name_index_release(&contest.rivals);
	free(contest.unwanted);
	return !error;
}
