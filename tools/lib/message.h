/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_MESSAGE_H
#define LIB_MESSAGE_H

/* Exit statuses, as in grep. */
enum status {
	STATUS_FOUND = 0,
	STATUS_NOT_FOUND = 1,
	STATUS_ERROR = 2,
};

__printf(1, 2) void complain(const char *format, ...);
__printf(1, 2) void complain_later(const char *format, ...);
void complain_verbatim(const char *line);
void flush_complaints(void);
void show_passing_line(const char *line);

static inline const char *plural(u64 count)
{
	return count == 1 ? "" : "s";
}

#endif /* LIB_MESSAGE_H */
