// SPDX-License-Identifier: GPL-2.0
/* Receives what the watches tell of the connections that they judge. */
#include <arpa/inet.h>
#include <linux/genetlink.h>

#include "events.h"

#define HOST_LETTERS	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-"

struct listener {
	event_reader read;
	const void *arg;
};

static void read_address(struct watch_endpoint *endpoint, const struct nlattr *attribute)
{
	size_t len = mnl_attr_get_payload_len(attribute);

	if (len == sizeof(struct in_addr) || len == sizeof(struct in6_addr))
		inet_ntop(len == sizeof(struct in_addr) ? AF_INET : AF_INET6,
			  mnl_attr_get_payload(attribute), endpoint->address,
			  sizeof(endpoint->address));
}

/* The client chose these bytes, and they go to terminals, logs and scripts. */
static void read_name(char *name, const struct nlattr *attribute)
{
	size_t len = min_t(size_t, mnl_attr_get_payload_len(attribute), U8_MAX), i;
	const u8 *bytes = mnl_attr_get_payload(attribute);

	for (i = 0; i < len; i++)
		name += sprintf(name, bytes[i] && strchr(HOST_LETTERS, bytes[i]) ? "%c" : "\\x%02x",
				bytes[i]);
}

static int read_event(const struct nlmsghdr *message, void *arg)
{
	const struct listener *listener = arg;
	const struct nlattr *attribute;
	struct watch_event event = {};

	mnl_attr_for_each(attribute, message, GENL_HDRLEN) {
		switch (mnl_attr_get_type(attribute)) {
		case STRMATCH_WATCH_A_NAME:
			attribute_text(event.watch, sizeof(event.watch), attribute);
			break;
		case STRMATCH_WATCH_A_SOURCE:
			read_address(&event.client, attribute);
			break;
		case STRMATCH_WATCH_A_SOURCE_PORT:
			event.client.port = attribute_number(attribute);
			break;
		case STRMATCH_WATCH_A_DESTINATION:
			read_address(&event.server, attribute);
			break;
		case STRMATCH_WATCH_A_DESTINATION_PORT:
			event.server.port = attribute_number(attribute);
			break;
		case STRMATCH_WATCH_A_RESULT:
			event.result = attribute_number(attribute);
			break;
		case STRMATCH_WATCH_A_CAUSE:
			event.cause = attribute_number(attribute);
			break;
		case STRMATCH_WATCH_A_SERVER_NAME:
			read_name(event.name, attribute);
			break;
		case STRMATCH_WATCH_A_SET:
			attribute_text(event.set, sizeof(event.set), attribute);
			break;
		case STRMATCH_WATCH_A_MISSED:
			event.missed = attribute_number(attribute);
			break;
		}
	}
	return listener->read(&event, listener->arg) ? 0 : -ECANCELED;
}

void live_watch_monitor(struct channel *channel, const char *name, event_reader read,
			const void *arg)
{
	struct nlmsghdr *request = channel_request(channel, STRMATCH_WATCH_CMD_MONITOR, NLM_F_ACK);
	struct listener listener = { read, arg };
	int err;

	if (name)
		mnl_attr_put_strz(request, STRMATCH_WATCH_A_NAME, name);
	err = channel_exchange(channel, read_event, &listener);
	while (!err)
		err = channel_receive(channel, read_event, &listener);
	if (err != -ECANCELED)
		watch_complain(channel, NULL, err);
}
