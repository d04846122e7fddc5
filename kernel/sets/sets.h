/* SPDX-License-Identifier: GPL-2.0 */
/* Loading and unloading of named sets: their namespaces, their netlink family, their backend. */
#ifndef _STRMATCH_SETS_H
#define _STRMATCH_SETS_H

/* After a failure nothing is registered, but a rule that is being refused may hold the module. */
int sm_sets_init(void);
void sm_sets_exit(void);

#endif /* _STRMATCH_SETS_H */
