"""A shop's booking system decides which caps hold, and which orders count against them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class BookingSystem:
    """None of these systems can cap a whole day over all zones, so only windows have caps."""

    name: str
    title: str
    counts_overlaps: bool = False
    """A window's cap counts the orders of all windows, in any zone, whose hours overlap its own."""
    least_cap: int = 0
    """The system reads a lower cap as no cap."""


WOOCOMMERCE = BookingSystem("woocommerce", "WooCommerce", counts_overlaps=True, least_cap=1)
ZAPIET = BookingSystem("zapiet", "Zapiet")
BOOKING_SYSTEMS = {system.name: system for system in (WOOCOMMERCE, ZAPIET)}
