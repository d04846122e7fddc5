# SPDX-License-Identifier: GPL-2.0
"""Helpers for programs that tools/testing/guest/run starts in a guest."""
