# SPDX-License-Identifier: GPL-2.0
"""Helpers for programs that tools/vm/run starts in a guest."""
