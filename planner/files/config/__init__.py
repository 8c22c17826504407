"""The config file: reading it, checking it, and writing it back resolved."""

from planner.files.config.load import config_yaml, load_config
from planner.files.config.schema import Config

__all__ = ["Config", "config_yaml", "load_config"]
