/* SPDX-License-Identifier: GPL-2.0 */
/* The interface of the kernel's textsearch framework, which documents it. */
#ifndef _SHIM_TEXTSEARCH_H
#define _SHIM_TEXTSEARCH_H

#define TS_AUTOLOAD	1
#define TS_IGNORECASE	2

struct ts_config;

struct list_head {
	struct list_head *next;
};

#define LIST_HEAD_INIT(name)	{ NULL }

struct ts_state {
	unsigned int offset;
	char cb[48];
};

struct ts_ops {
	const char *name;
	struct ts_config *(*init)(const void *pattern, unsigned int len, gfp_t gfp, int flags);
	unsigned int (*find)(struct ts_config *conf, struct ts_state *state);
	void (*destroy)(struct ts_config *conf);
	void *(*get_pattern)(struct ts_config *conf);
	unsigned int (*get_pattern_len)(struct ts_config *conf);
	struct module *owner;
	struct list_head list;
};

struct ts_config {
	struct ts_ops *ops;
	int flags;
	unsigned int (*get_next_block)(unsigned int consumed, const u8 **block,
				       struct ts_config *conf, struct ts_state *state);
	void (*finish)(struct ts_config *conf, struct ts_state *state);
};

/* If set, called after each registration: what another CPU could do at that moment. */
extern void (*shim_on_register)(const char *name);

int textsearch_register(struct ts_ops *ops);
int textsearch_unregister(struct ts_ops *ops);
struct ts_config *textsearch_prepare(const char *name, const void *pattern, unsigned int len,
				     gfp_t gfp, int flags);
void textsearch_destroy(struct ts_config *conf);
unsigned int textsearch_find_continuous(struct ts_config *conf, struct ts_state *state,
					const void *text, unsigned int len);

static inline unsigned int textsearch_next(struct ts_config *conf, struct ts_state *state)
{
	unsigned int match = conf->ops->find(conf, state);

	if (conf->finish)
		conf->finish(conf, state);
	return match;
}

static inline unsigned int textsearch_find(struct ts_config *conf, struct ts_state *state)
{
	state->offset = 0;
	return textsearch_next(conf, state);
}

#define textsearch_get_pattern(conf)		((conf)->ops->get_pattern(conf))
#define textsearch_get_pattern_len(conf)	((conf)->ops->get_pattern_len(conf))

#define TS_PRIV_ALIGN(size)	ALIGN(size, 8)

static inline void *ts_config_priv(struct ts_config *conf)
{
	return conf + 1;
}

static inline struct ts_config *alloc_ts_config(size_t payload, gfp_t gfp)
{
	return kzalloc(sizeof(struct ts_config) + payload, gfp) ?: ERR_PTR(-ENOMEM);
}

#endif /* _SHIM_TEXTSEARCH_H */
