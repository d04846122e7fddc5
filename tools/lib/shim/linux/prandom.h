/* SPDX-License-Identifier: GPL-2.0 */
/* Seeded numbers for tests: the same on every CPU, though not the kernel's sequence. */
#ifndef _SHIM_PRANDOM_H
#define _SHIM_PRANDOM_H

struct rnd_state {
	unsigned short seed[3];
};

static inline void prandom_seed_state(struct rnd_state *state, u64 seed)
{
	*state = (struct rnd_state){ { seed, seed >> 16, seed >> 32 } };
}

static inline u32 prandom_u32_state(struct rnd_state *state)
{
	return jrand48(state->seed);
}

#endif /* _SHIM_PRANDOM_H */
