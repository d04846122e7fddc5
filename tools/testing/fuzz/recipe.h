/* SPDX-License-Identifier: GPL-2.0 */
/* Turns a fuzzer's input into a longer text, and into the sizes of its blocks. */
#ifndef FUZZ_RECIPE_H
#define FUZZ_RECIPE_H

#define MAX_BYTES	4096

static const char *const paths[] = { "scalar", "neon", "avx2", "avx512" };

/* @mark and two more bytes repeat earlier bytes, so that near misses are a mutation away. */
static inline unsigned int expand(u8 *bytes, const u8 *recipe, size_t size, u8 mark)
{
	unsigned int len = 0, from, count;

	for (; size && len < MAX_BYTES; recipe++, size--) {
		if (*recipe != mark || size < 3 || !len) {
			bytes[len++] = *recipe;
			continue;
		}
		from = recipe[1] * len / 256;
		for (count = recipe[2]; count && len < MAX_BYTES; count--)
			bytes[len++] = bytes[from++];
		recipe += 2;
		size -= 2;
	}
	return len;
}

static inline unsigned int block_size(u8 choice)
{
	return choice < 200 ? choice : 200 + (choice - 200) * 40;
}

#endif /* FUZZ_RECIPE_H */
