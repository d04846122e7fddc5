# SPDX-License-Identifier: GPL-2.0
"""make demo: a short tour, or a replay of the user's own capture and rules.

It keeps to Python 3.9, which is what Debian 11 has.
"""
