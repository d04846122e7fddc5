/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_PATTERN_H
#define LIB_PATTERN_H

#define PATTERN_MAX	128	/* XT_STRING_MAX_PATTERN_SIZE */
#define ALPHABET_MAX	256
#define OFFSET_MAX	65535	/* of --from and --to; the default of --to */

struct pattern {
	unsigned int len;
	u8 bytes[ALPHABET_MAX];
};

/* The parsers return NULL, or the reason why iptables would refuse @arg. */
const char *pattern_parse(struct pattern *pattern, const char *arg, bool hex);
const char *set_pattern_parse(struct pattern *pattern, const char *arg, bool hex);
const char *alphabet_parse(struct pattern *letters, const char *arg);
const char *offset_parse(unsigned int *offset, const char *arg);

int hex_digit(char c);
bool pattern_equal(const struct pattern *a, const struct pattern *b);
bool byte_is_plain(u8 byte);
bool pattern_fits_rule(const u8 *bytes, size_t len);
char *pattern_format(const u8 *bytes, size_t len);
char *pattern_format_line(const u8 *bytes, size_t len);

#endif /* LIB_PATTERN_H */
