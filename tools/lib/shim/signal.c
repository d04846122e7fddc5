// SPDX-License-Identifier: GPL-2.0
#include <linux/sched/signal.h>

unsigned int shim_signal_nth;
