/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SM_EXAMPLE_H
#define _SM_EXAMPLE_H

#include <linux/skbuff.h>

struct ts_config;

struct ts_config *example_prepare(const char *word);
bool example_packet_has(struct ts_config *conf, struct sk_buff *skb, unsigned int payload);
struct ts_config *example_prepare_agents(void);
const char *example_agent_in(struct ts_config *conf, struct sk_buff *skb);
int example_count(const char *word, const char *text);
int example_find_words(const struct sk_buff *skb, const char * const *words, int *offsets);
int example_last_offset(const char *word, const char *text);
int example_boundary(const void *body, size_t len, char *boundary, size_t size);

#endif /* _SM_EXAMPLE_H */
