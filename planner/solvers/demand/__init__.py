"""This package models demand, from an order history or a grid: its zones, weeks and choices."""
