/* SPDX-License-Identifier: GPL-2.0 */
/* Comparing C strings. */
#ifndef LIB_COMPARE_H
#define LIB_COMPARE_H

/* @list ends with NULL. */
static inline bool is_one_of(const char *word, const char *const *list)
{
	for (; *list; list++)
		if (!strcmp(word, *list))
			return true;
	return false;
}

static inline bool starts_with(const char *text, const char *prefix)
{
	return !strncmp(text, prefix, strlen(prefix));
}

#endif /* LIB_COMPARE_H */
