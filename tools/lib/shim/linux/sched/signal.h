/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SHIM_SCHED_SIGNAL_H
#define _SHIM_SCHED_SIGNAL_H

/* Where not 0, each look for a signal counts it down, and the one that reaches 0 finds one. */
extern unsigned int shim_signal_nth;

#define fatal_signal_pending(task)	(shim_signal_nth && !--shim_signal_nth)

#endif /* _SHIM_SCHED_SIGNAL_H */
