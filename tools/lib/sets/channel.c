// SPDX-License-Identifier: GPL-2.0
/* Reaches the module over generic netlink, and puts its refusals into words. */
#include <linux/genetlink.h>
#include <unistd.h>

#include "channel.h"
#include "strmatch_uapi.h"
#include "tools/lib/memory.h"
#include "tools/lib/message.h"

#define MORE_TO_COME	1
#define SETS_PARAMETER	"/sys/module/strmatch/parameters/set_memory_mib"

/* Returns the value of a number of any width, or 0. */
u64 attribute_number(const struct nlattr *attribute)
{
	switch (mnl_attr_get_payload_len(attribute)) {
	case sizeof(u8):
		return mnl_attr_get_u8(attribute);
	case sizeof(u16):
		return mnl_attr_get_u16(attribute);
	case sizeof(u32):
		return mnl_attr_get_u32(attribute);
	case sizeof(u64):
		return mnl_attr_get_u64(attribute);
	}
	return 0;
}

void attribute_text(char *text, size_t size, const struct nlattr *attribute)
{
	snprintf(text, size, "%.*s", mnl_attr_get_payload_len(attribute),
		 mnl_attr_get_str(attribute));
}

/* Starts a request in the channel's buffer, for the caller to add attributes to. */
struct nlmsghdr *channel_request(struct channel *channel, u8 command, u16 flags)
{
	struct nlmsghdr *request;
	struct genlmsghdr *header;

	/* libmnl leaves the padding of attributes as it finds it. */
	memset(channel->buffer, 0, sizeof(channel->buffer));
	request = mnl_nlmsg_put_header(channel->buffer);
	request->nlmsg_type = channel->family;
	request->nlmsg_flags = NLM_F_REQUEST | flags;
	request->nlmsg_seq = ++channel->sequence;
	header = mnl_nlmsg_put_extra_header(request, sizeof(*header));
	header->cmd = command;
	header->version = STRMATCH_GENL_VERSION;
	return request;
}

/* An ACK and the end of a dump both start with an error number, and may give its cause. */
static int read_outcome(struct channel *channel, const struct nlmsghdr *reply)
{
	size_t len = reply->nlmsg_type == NLMSG_ERROR ? sizeof(struct nlmsgerr) : sizeof(int);
	const struct nlattr *attribute;

	if (mnl_nlmsg_get_payload_len(reply) < len)
		return -EBADMSG;
	if (reply->nlmsg_flags & NLM_F_ACK_TLVS) {
		mnl_attr_for_each(attribute, reply, len)
			if (mnl_attr_get_type(attribute) == NLMSGERR_ATTR_MSG)
				attribute_text(channel->cause, sizeof(channel->cause), attribute);
			else if (mnl_attr_get_type(attribute) == NLMSGERR_ATTR_OFFS)
				channel->refused_at = attribute_number(attribute);
	}
	return min(*(const int *)mnl_nlmsg_get_payload(reply), 0);
}

static int receive(struct channel *channel, reply_reader read, void *arg)
{
	const struct nlmsghdr *reply = (void *)channel->buffer;
	int len, err;

	len = TEMP_FAILURE_RETRY(mnl_socket_recvfrom(channel->socket, channel->buffer,
						     sizeof(channel->buffer)));
	if (len < 0)
		return -errno;
	for (; mnl_nlmsg_ok(reply, len); reply = mnl_nlmsg_next(reply, &len)) {
		if (!mnl_nlmsg_seq_ok(reply, channel->sequence))
			return -EPROTO;
		channel->interrupted |= reply->nlmsg_flags & NLM_F_DUMP_INTR;
		if (reply->nlmsg_type == NLMSG_ERROR || reply->nlmsg_type == NLMSG_DONE)
			return read_outcome(channel, reply);
		if (!read || mnl_nlmsg_get_payload_len(reply) < GENL_HDRLEN)
			return -EBADMSG;
		err = read(reply, arg);
		if (err)
			return err;
	}
	return MORE_TO_COME;
}

/* Reads until an ACK or the end of a dump. Returns 0 or a negative errno. */
int channel_receive(struct channel *channel, reply_reader read, void *arg)
{
	int result;

	do
		result = receive(channel, read, arg);
	while (result == MORE_TO_COME);
	return result;
}

/* Sends the request, which asks for an ACK or a dump. Returns 0 or a negative errno. */
int channel_exchange(struct channel *channel, reply_reader read, void *arg)
{
	const struct nlmsghdr *request = (void *)channel->buffer;

	channel->cause[0] = '\0';
	channel->refused_at = 0;
	channel->interrupted = false;
	if (mnl_socket_sendto(channel->socket, request, request->nlmsg_len) < 0)
		return -errno;
	return channel_receive(channel, read, arg);
}

/* @set is the name of the set that the request was about, or NULL. */
void channel_complain(const struct channel *channel, const char *set, int err)
{
	const char *cause = *channel->cause ? channel->cause : strerror(-err);

	if (err == -EPERM)
		complain("permission denied: sets need root (CAP_NET_ADMIN in the initial user namespace)");
	else if (err == -ENOENT && set)
		complain("there is no set named '%s'; 'strmatch set load' creates one", set);
	else if (set)
		complain("set %s: %s", set, cause);
	else
		complain("%s", cause);
}

/* The family called @name, once @id is not 0. */
struct family {
	const char *name;
	u16 id;
	u32 last_attribute;
};

static int read_family(const struct nlmsghdr *reply, void *arg)
{
	struct family *wanted = arg, found = { .name = wanted->name };
	const struct nlattr *attribute;
	char name[GENL_NAMSIZ] = "";

	mnl_attr_for_each(attribute, reply, GENL_HDRLEN)
		if (mnl_attr_get_type(attribute) == CTRL_ATTR_FAMILY_NAME)
			attribute_text(name, sizeof(name), attribute);
		else if (mnl_attr_get_type(attribute) == CTRL_ATTR_FAMILY_ID)
			found.id = attribute_number(attribute);
		else if (mnl_attr_get_type(attribute) == CTRL_ATTR_MAXATTR)
			found.last_attribute = attribute_number(attribute);
	if (!strcmp(name, wanted->name))
		*wanted = found;
	return 0;
}

/* A look-up by name makes the kernel load the module, if that is installed. A dump does not. */
static int find_family(struct channel *channel, const char *name, bool load)
{
	struct family family = { .name = name };
	struct nlmsghdr *request;
	int err;

	channel->family = GENL_ID_CTRL;
	request = channel_request(channel, CTRL_CMD_GETFAMILY, load ? NLM_F_ACK : NLM_F_DUMP);
	if (load)
		mnl_attr_put_strz(request, CTRL_ATTR_FAMILY_NAME, name);
	err = channel_exchange(channel, read_family, &family);
	channel->family = family.id;
	channel->last_attribute = family.last_attribute;
	return err ?: family.id ? 0 : -ENOENT;
}

static int open_socket(struct channel *channel)
{
	int on = 1;

	channel->socket = mnl_socket_open2(NETLINK_GENERIC, SOCK_CLOEXEC);
	if (!channel->socket || mnl_socket_bind(channel->socket, 0, MNL_SOCKET_AUTOPID) ||
	    mnl_socket_setsockopt(channel->socket, NETLINK_CAP_ACK, &on, sizeof(on)) ||
	    mnl_socket_setsockopt(channel->socket, NETLINK_EXT_ACK, &on, sizeof(on)))
		return -errno;
	return 0;
}

/* Returns 0, or a negative errno with @channel NULL: -ENOENT if there is no such @family. */
int channel_connect(struct channel **channel, const char *family, bool load)
{
	struct channel *opened = must(calloc(1, sizeof(*opened)));
	int err = open_socket(opened) ?: find_family(opened, family, load);

	if (err)
		channel_close(opened);
	*channel = err ? NULL : opened;
	return err;
}

/* To the sets. Returns NULL after a message. */
struct channel *channel_open(void)
{
	struct channel *channel;
	int err = channel_connect(&channel, STRMATCH_GENL_NAME, true), tries;

	/* The module registers its family late if generic netlink is held up while it loads. */
	for (tries = 0; err == -ENOENT && tries < 300 && !access(SETS_PARAMETER, F_OK); tries++) {
		usleep(100 * 1000);
		err = channel_connect(&channel, STRMATCH_GENL_NAME, true);
	}
	if (!err)
		return channel;
	if (err != -ENOENT)
		complain("cannot reach the strmatch module over generic netlink: %s", strerror(-err));
	else if (access("/sys/module/strmatch", F_OK))
		complain("the strmatch module is not loaded, and the kernel could not load it; 'modprobe strmatch' tells why");
	else
		complain("the strmatch module that is loaded has no sets; load the new one, or reboot");
	return NULL;
}

/* Takes NULL too. */
void channel_close(struct channel *channel)
{
	if (channel && channel->socket)
		mnl_socket_close(channel->socket);
	free(channel);
}
