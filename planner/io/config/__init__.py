"""The config file: reading it, checking it, and writing it back resolved."""

from planner.io.config.load import ConfigLike, config_yaml, load_config
from planner.io.config.schema import Config

__all__ = ["Config", "ConfigLike", "config_yaml", "load_config"]
