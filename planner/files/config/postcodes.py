"""`demand.postcodes`: where the places of postcodes come from."""

from planner.files.config.values import FilePath

Postcodes = FilePath
