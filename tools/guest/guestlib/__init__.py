# SPDX-License-Identifier: GPL-2.0
"""Helpers for programs that tools/guest/run starts in a guest."""
