// SPDX-License-Identifier: GPL-2.0
/* What a listed name may hold, and the other forms that it takes. */
#include <linux/string.h>

#include "algos/matcher.h"
#include "name.h"

#define TLS_HEAD_LEN	3
#define HOST_LINE	"\nHost: "
#define HOST_LINE_LEN	(sizeof(HOST_LINE) - 1)

/* Underscores are in no standard's host names, but in many real ones. */
static bool is_label_byte(u8 byte)
{
	return (byte >= 'a' && byte <= 'z') || (byte >= '0' && byte <= '9') || byte == '-' ||
	       byte == '_';
}

bool sm_name_is_sound(const struct sm_name *name)
{
	unsigned int i, label = 0;

	if (name->field < STRMATCH_FIELD_DNS || name->field > STRMATCH_FIELD_HTTP ||
	    !(name->flags & SM_HOST_ALL) || name->flags & ~(SM_HOST_ALL | STRMATCH_HOST_EXCEPT) ||
	    name->len > STRMATCH_MAX_HOST_LEN)
		return false;
	for (i = 0; i < name->len; i++) {
		if (name->text[i] == '.' && label)
			label = 0;
		else if (!is_label_byte(name->text[i]) || ++label > SM_LABEL_MAX)
			return false;
	}
	return label;
}
SM_EXPORT_FOR_TESTS(sm_name_is_sound);

void sm_name_to_labels(const struct sm_name *name, u8 *out)
{
	unsigned int i, label = 0;

	for (i = name->len; i; i--) {
		bool dot = name->text[i - 1] == '.';

		out[i] = dot ? label : name->text[i - 1];
		label = dot ? 0 : label + 1;
	}
	out[0] = label;
}

unsigned int sm_name_pattern_count(const struct sm_name *name)
{
	unsigned int forms = name->flags == SM_HOST_ALL ? 2 : name->flags == STRMATCH_HOST_SELF;

	switch (name->field) {
	case STRMATCH_FIELD_DNS:
		return name->flags == SM_HOST_ALL;
	case STRMATCH_FIELD_TLS:
		return TLS_HEAD_LEN + name->len <= STRMATCH_MAX_PATTERN_LEN ? forms : 0;
	default:
		return HOST_LINE_LEN + name->len + 1 <= STRMATCH_MAX_PATTERN_LEN ? 2 * forms : 0;
	}
}

/* @last is the pattern's last byte, or 0 if that is the name's. */
static u8 *put_pattern(u8 *out, const void *head, unsigned int head_len,
		       const struct sm_name *name, u8 last)
{
	*out++ = head_len + name->len + !!last;
	memcpy(out, head, head_len);
	memcpy(out + head_len, name->text, name->len);
	out += head_len + name->len;
	if (last)
		*out++ = last;
	return out;
}

unsigned int sm_name_as_patterns(const struct sm_name *name, u8 *out)
{
	const u8 tls_head[TLS_HEAD_LEN] = { 0, 0, name->len };
	bool below = name->flags & STRMATCH_HOST_BELOW;
	u8 *end = out;

	if (!sm_name_pattern_count(name))
		return 0;
	switch (name->field) {
	case STRMATCH_FIELD_DNS:
		*end++ = name->len + 2;
		sm_name_to_labels(name, end);
		end += name->len + 1;
		*end++ = 0;
		break;
	case STRMATCH_FIELD_TLS:
		end = put_pattern(end, tls_head, TLS_HEAD_LEN, name, 0);
		if (below)
			end = put_pattern(end, ".", 1, name, 0);
		break;
	default:
		end = put_pattern(end, HOST_LINE, HOST_LINE_LEN, name, '\r');
		end = put_pattern(end, HOST_LINE, HOST_LINE_LEN, name, ':');
		if (below) {
			end = put_pattern(end, ".", 1, name, '\r');
			end = put_pattern(end, ".", 1, name, ':');
		}
	}
	return end - out;
}
SM_EXPORT_FOR_TESTS(sm_name_as_patterns);
