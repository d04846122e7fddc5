// SPDX-License-Identifier: GPL-2.0
/* The watches in the kernel: the requests of strmatch_watch_uapi.h, and their refusals. */
#include <linux/genetlink.h>

#include "live.h"
#include "tools/lib/message.h"

/* How often a list is asked for, while others keep changing the watches. */
#define LIST_TRIES	10

static bool connect_to_watches(struct channel **channel, bool load)
{
	int err = channel_connect(channel, STRMATCH_WATCH_GENL_NAME, load);

	if (!err || (err == -ENOENT && !load))
		return true;
	if (err == -ENOENT)
		complain("the strmatch_watch module is not loaded, and the kernel could not load it; 'modprobe strmatch_watch' tells why");
	else
		complain("cannot reach the strmatch_watch module over generic netlink: %s",
			 strerror(-err));
	return false;
}

struct channel *watch_channel_open(void)
{
	struct channel *channel;

	connect_to_watches(&channel, true);
	return channel;
}

bool watch_channel_peek(struct channel **channel)
{
	return connect_to_watches(channel, false);
}

/* @name is that of the watch that the request was about, or NULL. */
void watch_complain(const struct channel *channel, const char *name, int err)
{
	if (err == -EPERM)
		complain("permission denied: watches need root (CAP_NET_ADMIN in the initial user namespace)");
	else if (name)
		complain("watch %s: %s", name, *channel->cause ? channel->cause : strerror(-err));
	else
		channel_complain(channel, NULL, err);
}

void watch_complain_of_rival(const struct watch *watch, const struct watch *rival)
{
	complain("watch %s: the watch %s writes the bits 0x%x on one of these ports; give each its own --mask",
		 watch->name, rival->name, watch->mask & rival->mask);
}

static void explain_collision(struct channel *channel, const struct watch *watch)
{
	struct watches live = {};
	const struct watch *rival;

	rival = live_watch_list(channel, &live) ? watches_rival(&live, watch) : NULL;
	if (rival)
		watch_complain_of_rival(watch, rival);
	else
		complain("watch %s: another watch writes bits of its mask on one of its ports",
			 watch->name);
	watches_release(&live);
}

bool live_watch_add(struct channel *channel, const struct watch *watch, bool replace)
{
	struct nlmsghdr *request = channel_request(channel, STRMATCH_WATCH_CMD_ADD, NLM_F_ACK);
	u32 offsets[STRMATCH_WATCH_MAX_SETS];
	unsigned int i;
	int err;

	mnl_attr_put_strz(request, STRMATCH_WATCH_A_NAME, watch->name);
	if (watch->hello)
		mnl_attr_put(request, STRMATCH_WATCH_A_HELLO, 0, "");
	if (replace)
		mnl_attr_put(request, STRMATCH_WATCH_A_REPLACE, 0, "");
	mnl_attr_put_u8(request, STRMATCH_WATCH_A_PROTOCOL, watch->protocol);
	mnl_attr_put(request, STRMATCH_WATCH_A_PORTS, watch->range_count * sizeof(*watch->ranges),
		     watch->ranges);
	if (watch->if_mask) {
		mnl_attr_put_u32(request, STRMATCH_WATCH_A_IF_MARK, watch->if_mark);
		mnl_attr_put_u32(request, STRMATCH_WATCH_A_IF_MASK, watch->if_mask);
	}
	mnl_attr_put_u32(request, STRMATCH_WATCH_A_MASK, watch->mask);
	for (i = 0; i < watch->set_count; i++) {
		offsets[i] = request->nlmsg_len;
		mnl_attr_put_strz(request, STRMATCH_WATCH_A_SET, watch->sets[i]);
	}
	err = channel_exchange(channel, NULL, NULL);

	for (i = 0; i < watch->set_count && offsets[i] != channel->refused_at; i++)
		;
	if (err == -ENOENT && i < watch->set_count)
		channel_complain(channel, watch->sets[i], err);
	else if (err == -EEXIST)
		complain("there is a different watch named '%s'; --replace puts this one in its place",
			 watch->name);
	else if (err == -EBUSY)
		explain_collision(channel, watch);
	else if (err)
		watch_complain(channel, watch->name, err);
	return !err;
}

bool live_watch_del(struct channel *channel, const char *name)
{
	int err = -ENOENT;

	if (channel) {
		mnl_attr_put_strz(channel_request(channel, STRMATCH_WATCH_CMD_DEL, NLM_F_ACK),
				  STRMATCH_WATCH_A_NAME, name);
		err = channel_exchange(channel, NULL, NULL);
	}
	if (err == -ENOENT)
		complain("there is no watch named '%s'", name);
	else if (err)
		watch_complain(channel, name, err);
	return !err;
}

/* Returns whether all of it fitted. */
static bool read_array(void *array, size_t size, const struct nlattr *attribute)
{
	size_t len = mnl_attr_get_payload_len(attribute);

	memcpy(array, mnl_attr_get_payload(attribute), min(len, size));
	return len <= size;
}

static bool read_attribute(struct watch *watch, const struct nlattr *attribute)
{
	switch (mnl_attr_get_type(attribute)) {
	case STRMATCH_WATCH_A_NAME:
		attribute_text(watch->name, sizeof(watch->name), attribute);
		break;
	case STRMATCH_WATCH_A_HELLO:
		watch->hello = true;
		break;
	case STRMATCH_WATCH_A_PROTOCOL:
		watch->protocol = attribute_number(attribute);
		break;
	case STRMATCH_WATCH_A_PORTS:
		watch->range_count = mnl_attr_get_payload_len(attribute) / sizeof(*watch->ranges);
		return read_array(watch->ranges, sizeof(watch->ranges), attribute);
	case STRMATCH_WATCH_A_IF_MARK:
		watch->if_mark = attribute_number(attribute);
		break;
	case STRMATCH_WATCH_A_IF_MASK:
		watch->if_mask = attribute_number(attribute);
		break;
	case STRMATCH_WATCH_A_MASK:
		watch->mask = attribute_number(attribute);
		break;
	case STRMATCH_WATCH_A_SET:
		if (watch->set_count == ARRAY_SIZE(watch->sets))
			return false;
		attribute_text(watch->sets[watch->set_count++], sizeof(*watch->sets), attribute);
		break;
	case STRMATCH_WATCH_A_RESULTS:
		read_array(watch->live.results, sizeof(watch->live.results), attribute);
		break;
	case STRMATCH_WATCH_A_UNREADABLE:
		read_array(watch->live.unreadable, sizeof(watch->live.unreadable), attribute);
		break;
	case STRMATCH_WATCH_A_DROPS:
		read_array(watch->live.drops, sizeof(watch->live.drops), attribute);
		break;
	case STRMATCH_WATCH_A_CONNECTIONS:
		watch->live.connections = attribute_number(attribute);
		break;
	case STRMATCH_WATCH_A_BYTES:
		watch->live.bytes = attribute_number(attribute);
		break;
	}
	return true;
}

static int read_watch(const struct nlmsghdr *reply, void *watches)
{
	struct watch *watch = watches_add(watches);
	const struct nlattr *attribute;

	mnl_attr_for_each(attribute, reply, GENL_HDRLEN)
		if (!read_attribute(watch, attribute))
			return -EBADMSG;
	return watch->mask && watch->range_count && watch->set_count ? 0 : -EBADMSG;
}

bool live_watch_list(struct channel *channel, struct watches *watches)
{
	int tries, err;

	watches->count = 0;
	if (!channel)
		return true;
	for (tries = 0; tries < LIST_TRIES; tries++) {
		watches->count = 0;
		channel_request(channel, STRMATCH_WATCH_CMD_LIST, NLM_F_DUMP);
		err = channel_exchange(channel, read_watch, watches);
		if (err)
			watch_complain(channel, NULL, err);
		if (err || !channel->interrupted)
			return !err;
	}
	complain("the watches keep changing while they are listed");
	return false;
}

bool live_watches(struct watches *watches)
{
	struct channel *channel;
	bool sound = watch_channel_peek(&channel) && live_watch_list(channel, watches);

	channel_close(channel);
	return sound;
}
