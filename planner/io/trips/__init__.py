"""The files of vehicles' trips: driven legs, travel times, routes, promises and updates."""
