"""What the public functions return: typed rows, the answer in a sentence, and its assumptions."""
