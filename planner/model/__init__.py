"""The model is plain frozen data. Times are minutes after midnight, and durations are minutes."""
