# SPDX-License-Identifier: GPL-2.0
"""make demo: a short tour, or a replay of the user's own capture and rules.

It keeps to Python 3.9, so that it runs on Debian 11 and Ubuntu 22.04.
"""
