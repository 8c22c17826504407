"""Each folder here is one thing that a user asks for, from its flags to its page."""
