"""`planner edit` serves a page on which a person moves windows, and sees their price."""
