// SPDX-License-Identifier: GPL-2.0
/* Preloaded, this gives the command the socket in $MOCK_NETLINK_FD in place of the kernel. */
#include <libmnl/libmnl.h>
#include <stdlib.h>
#include <unistd.h>

static int mock_fd;

struct mnl_socket *mnl_socket_open2(int bus, int flags)
{
	mock_fd = atoi(getenv("MOCK_NETLINK_FD"));
	return (struct mnl_socket *)&mock_fd;
}

int mnl_socket_bind(struct mnl_socket *socket, unsigned int groups, pid_t pid)
{
	return 0;
}

int mnl_socket_setsockopt(const struct mnl_socket *socket, int type, void *value, socklen_t len)
{
	return 0;
}

ssize_t mnl_socket_sendto(const struct mnl_socket *socket, const void *request, size_t len)
{
	return write(mock_fd, request, len);
}

ssize_t mnl_socket_recvfrom(const struct mnl_socket *socket, void *buffer, size_t size)
{
	return read(mock_fd, buffer, size);
}

int mnl_socket_close(struct mnl_socket *socket)
{
	return 0;
}
