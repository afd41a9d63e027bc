"""What linked widgets share: the user's choices, and what follows from them."""
