"""Run the search of Côté, Mansini and Raffaele as published, to measure ours against."""
