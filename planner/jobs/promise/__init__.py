"""`promise`, `update` and `fit` give each customer a narrow window."""
