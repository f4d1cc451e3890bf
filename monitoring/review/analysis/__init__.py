"""What a validator asks of a result: pure functions, with no Django."""
