/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_CHANNEL_H
#define LIB_CHANNEL_H

#include <libmnl/libmnl.h>

/* The most that the kernel puts into one read of a dump. */
#define CHANNEL_BUFFER_SIZE	(32 * SZ_1K)

/**
 * struct channel - a generic netlink socket to one of the modules
 * @socket: the socket
 * @family: the module's family
 * @last_attribute: the highest that the module knows, which tells its age
 * @sequence: the number of the last request
 * @cause: the kernel's words for its last refusal, or nothing
 * @refused_at: the offset in the request of the attribute that it refused, or 0
 * @interrupted: what the last dump listed has changed meanwhile
 * @buffer: a request, and then its replies
 */
struct channel {
	struct mnl_socket *socket;
	u16 family;
	u32 last_attribute;
	u32 sequence;
	char cause[256];
	u32 refused_at;
	bool interrupted;
	char buffer[CHANNEL_BUFFER_SIZE] __aligned(8);
};

/* Gets each reply to a request. Returns 0, or a negative errno that ends the channel's use. */
typedef int (*reply_reader)(const struct nlmsghdr *reply, void *arg);

int channel_connect(struct channel **channel, const char *family, bool load);
struct channel *channel_open(void);
void channel_close(struct channel *channel);
struct nlmsghdr *channel_request(struct channel *channel, u8 command, u16 flags);
int channel_exchange(struct channel *channel, reply_reader read, void *arg);
int channel_receive(struct channel *channel, reply_reader read, void *arg);
void channel_complain(const struct channel *channel, const char *set, int err);
u64 attribute_number(const struct nlattr *attribute);
void attribute_text(char *text, size_t size, const struct nlattr *attribute);

#endif /* LIB_CHANNEL_H */
