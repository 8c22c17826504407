"""Everything on disk: configs, tables, run folders and exports."""
