// SPDX-License-Identifier: GPL-2.0
/*
 * After an upgrade the old module runs until the reboot, and it knows only patterns. A timer
 * that reloads a list must go on working, and a restore that fails takes the firewall's rules
 * with it. So those load what patterns can say, as the old command did, and name the rest.
 */
#include "set.h"

#define OLD_MODULE	"the module that is loaded is an older one"

enum gap {
	GAP_EXCEPTION,
	GAP_SCOPE,
	GAP_LENGTH,
	GAP_TLS_WILDCARD,
	GAP_HTTP_WILDCARD,
	GAP_NONE
};

static const char *const consequences[GAP_NONE] = {
	[GAP_EXCEPTION] = "has no exceptions, so the names that they spare still match",
	[GAP_SCOPE] = "cannot match a dns name alone, or only the names under a name",
	[GAP_LENGTH] = "takes at most 252 bytes for a tls name and 247 for an http name",
	[GAP_TLS_WILDCARD] = "also matches a tls wildcard inside other names, as *.example.com in www.example.community; do not allow traffic by it",
	[GAP_HTTP_WILDCARD] = "also matches an http wildcard in other lines than Host; do not allow traffic by it",
};

static bool is_left_out(enum gap gap)
{
	return gap <= GAP_LENGTH;
}

static enum gap gap_of(const struct sm_name *name)
{
	if (!name)
		return GAP_NONE;
	if (name->flags & STRMATCH_HOST_EXCEPT)
		return GAP_EXCEPTION;
	if (name->field == KIND_DNS)
		return name->flags == SM_HOST_ALL ? GAP_NONE : GAP_SCOPE;
	if (name->flags == STRMATCH_HOST_BELOW)
		return GAP_SCOPE;
	if (!sm_name_pattern_count(name))
		return GAP_LENGTH;
	if (name->flags == STRMATCH_HOST_SELF)
		return GAP_NONE;
	return name->field == KIND_TLS ? GAP_TLS_WILDCARD : GAP_HTTP_WILDCARD;
}

/* Returns how many entries of @set the old module cannot take. */
static size_t tell_of_gaps(const struct named_set *set, enum strmatch_cmd command)
{
	size_t counts[GAP_NONE + 1] = {}, first[GAP_NONE + 1], left_out = 0, i;
	enum gap gap;

	for (i = 0; i < set->list.count; i++) {
		gap = gap_of(entry_name(&set->list, i));
		if (!counts[gap]++)
			first[gap] = i;
	}
	for (gap = 0; gap < GAP_NONE; gap++) {
		char more[sizeof(" and 18446744073709551615 more")] = "";

		if (!counts[gap] || (command == STRMATCH_CMD_DEL && !is_left_out(gap)))
			continue;
		if (counts[gap] > 1)
			snprintf(more, sizeof(more), " and %zu more", counts[gap] - 1);
		complain("set %s: %s'%s'%s: " OLD_MODULE ", which %s", set->name,
			 is_left_out(gap) && command == STRMATCH_CMD_LOAD ? "left out " : "",
			 entry_text(&set->list, first[gap]), more, consequences[gap]);
		left_out += is_left_out(gap) ? counts[gap] : 0;
	}
	return left_out;
}

/* For the old module's E2BIG, since the limit that it names counts patterns. */
void old_module_explain_limit(const struct saved_sets *sets)
{
	size_t names = 0, i;

	for (i = 0; i < sets->count; i++)
		names += sets->sets[i].list.names;
	if (names)
		complain(OLD_MODULE ", for which a name is up to %d patterns; reboot, or load the new module",
			 SM_NAME_PATTERNS);
}

/*
 * Says what the old module cannot express, and returns whether to make the change even so.
 * Entries that were given one by one are all meant, and no load ends up empty for this.
 */
bool old_module_takes(enum strmatch_cmd command, const struct saved_sets *sets)
{
	size_t left_out = 0, count = 0, i;

	for (i = 0; i < sets->count; i++) {
		left_out += tell_of_gaps(&sets->sets[i], command);
		count += sets->sets[i].list.count;
	}
	if (!left_out)
		return true;
	if (command != STRMATCH_CMD_LOAD || left_out == count) {
		complain("no set was changed; reboot, or load the new module");
		return false;
	}
	complain("load the list again once the new module runs, as it does after a reboot");
	return true;
}
