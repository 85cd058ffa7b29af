"""Settings for blockage simulations."""

from railuse.section import Section


class WhatifSettings(Section):
    pass
