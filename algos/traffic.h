/* SPDX-License-Identifier: GPL-2.0 */
/* What packets are like, so that a filter can look for what is rare in them. */
#ifndef _STRMATCH_TRAFFIC_H
#define _STRMATCH_TRAFFIC_H

#include <linux/types.h>

/* About the sum of all shares. */
#define SM_ALL_BYTES	8192

unsigned int sm_commonness(u8 byte);
unsigned int sm_byte_share(u8 byte);

#endif /* _STRMATCH_TRAFFIC_H */
