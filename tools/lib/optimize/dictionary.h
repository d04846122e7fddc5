/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_DICTIONARY_H
#define LIB_DICTIONARY_H

/* Maps byte strings to numbers. All zeros is empty. */
struct dictionary {
	void *root;
	size_t count;
};

/* Returns where the number for @key is kept. A new key is copied, and starts with 0. */
size_t *dictionary_at(struct dictionary *dictionary, const void *key, size_t len);

/* Numbers the keys from 0, in the order in which they are first seen. */
size_t dictionary_index(struct dictionary *dictionary, const char *key);

/* Returns NULL for a key that is not there. */
size_t *dictionary_find(const struct dictionary *dictionary, const char *key);

void dictionary_release(struct dictionary *dictionary);

static inline size_t *dictionary_word(struct dictionary *dictionary, const char *key)
{
	return dictionary_at(dictionary, key, strlen(key));
}

#endif /* LIB_DICTIONARY_H */
