/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_PLACEHOLDER_H
#define LIB_PLACEHOLDER_H

enum placeholders {
	PLACEHOLDERS_NONE,
	PLACEHOLDERS_CLEAR,	/* {{ name }} and its like, which hardly a pattern holds */
	PLACEHOLDERS_ALL,	/* also {name}, @NAME@ and others that a pattern may hold */
};

/**
 * struct placeholder_site - where a placeholder is looked for
 * @kinds: which to look for
 * @quoted: it is between quotes
 * @no_shell: no shell reads the line, so only a template can give $NAME a value
 */
struct placeholder_site {
	enum placeholders kinds;
	bool quoted, no_shell;
};

size_t placeholder_len(const char *at, struct placeholder_site site);

#endif /* LIB_PLACEHOLDER_H */
