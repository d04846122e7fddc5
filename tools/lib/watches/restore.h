/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIB_WATCH_RESTORE_H
#define LIB_WATCH_RESTORE_H

#include "live.h"

/* These return false after a message. With no watch in @saved they ask the kernel nothing. */

/* Whether the live watches that @saved does not name leave room for it. Changes nothing. */
bool saved_watches_fit(const struct watches *saved);

/* Adds or replaces each of @saved, also behind one that fails. */
bool saved_watches_restore(const struct watches *saved);

#endif /* LIB_WATCH_RESTORE_H */
