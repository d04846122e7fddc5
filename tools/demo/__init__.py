# SPDX-License-Identifier: GPL-2.0
"""make demo: a short tour, or a replay of the user's own capture and rules."""
