// SPDX-License-Identifier: GPL-2.0
/* The textsearch core for one process: no locks, no autoloading. */
#include <linux/module.h>
#include <linux/textsearch.h>

struct flat_text {
	const u8 *bytes;
	unsigned int len;
};

static struct list_head backends;
static int configs;

void (*shim_on_register)(const char *name);

int module_refcount(struct module *module)
{
	return 1 + configs;
}

void __module_get(struct module *module)
{
	configs++;
}

/* The link that leads to the backend of this name, or the last one. */
static struct list_head *link_to(const char *name)
{
	struct list_head *link = &backends;

	while (link->next && strcmp(container_of(link->next, struct ts_ops, list)->name, name))
		link = link->next;
	return link;
}

int textsearch_register(struct ts_ops *ops)
{
	struct list_head *link = link_to(ops->name);

	if (link->next)
		return -EEXIST;
	ops->list.next = NULL;
	link->next = &ops->list;
	if (shim_on_register)
		shim_on_register(ops->name);
	return 0;
}

int textsearch_unregister(struct ts_ops *ops)
{
	struct list_head *link = link_to(ops->name);

	if (link->next != &ops->list)
		return -ENOENT;
	link->next = ops->list.next;
	return 0;
}

struct ts_config *textsearch_prepare(const char *name, const void *pattern, unsigned int len,
				     gfp_t gfp, int flags)
{
	struct list_head *found = link_to(name)->next;
	struct ts_config *conf;
	struct ts_ops *ops;

	if (!len)
		return ERR_PTR(-EINVAL);
	if (!found)
		return ERR_PTR(-ENOENT);

	ops = container_of(found, struct ts_ops, list);
	conf = ops->init(pattern, len, gfp, flags);
	if (IS_ERR(conf))
		return conf;
	conf->ops = ops;
	configs++;
	return conf;
}

void textsearch_destroy(struct ts_config *conf)
{
	if (conf->ops->destroy)
		conf->ops->destroy(conf);
	kfree(conf);
	configs--;
}

static unsigned int rest_of_text(unsigned int consumed, const u8 **block,
				 struct ts_config *conf, struct ts_state *state)
{
	struct flat_text text;

	memcpy(&text, state->cb, sizeof(text));
	if (consumed >= text.len)
		return 0;
	*block = text.bytes + consumed;
	return text.len - consumed;
}

unsigned int textsearch_find_continuous(struct ts_config *conf, struct ts_state *state,
					const void *text, unsigned int len)
{
	struct flat_text flat = { text, len };

	memcpy(state->cb, &flat, sizeof(flat));
	conf->get_next_block = rest_of_text;
	return textsearch_find(conf, state);
}
