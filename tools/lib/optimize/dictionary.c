// SPDX-License-Identifier: GPL-2.0
/* A dictionary on the C library's balanced tree, which no choice of keys can slow. */
#include <search.h>

#include "dictionary.h"
#include "tools/lib/memory.h"

struct definition {
	const void *key;
	size_t len, value;
};

static int compare_keys(const void *a, const void *b)
{
	const struct definition *x = a, *y = b;

	if (x->len != y->len)
		return x->len < y->len ? -1 : 1;
	return memcmp(x->key, y->key, x->len);
}

size_t *dictionary_at(struct dictionary *dictionary, const void *key, size_t len)
{
	struct definition wanted = { key, len }, *copy;
	struct definition **node = must(tsearch(&wanted, &dictionary->root, compare_keys));

	if (*node == &wanted) {
		copy = must(malloc(sizeof(*copy) + len));
		*copy = (struct definition){ memcpy(copy + 1, key, len), len };
		*node = copy;
		dictionary->count++;
	}
	return &(*node)->value;
}

size_t dictionary_index(struct dictionary *dictionary, const char *key)
{
	size_t known = dictionary->count, *value = dictionary_word(dictionary, key);

	if (dictionary->count > known)
		*value = known;
	return *value;
}

size_t *dictionary_find(const struct dictionary *dictionary, const char *key)
{
	struct definition wanted = { key, strlen(key) };
	struct definition **node = tfind(&wanted, &dictionary->root, compare_keys);

	return node ? &(*node)->value : NULL;
}

void dictionary_release(struct dictionary *dictionary)
{
	tdestroy(dictionary->root, free);
	*dictionary = (struct dictionary){};
}
