"""Scenario number k of a seed, from an order history or a generated grid."""
