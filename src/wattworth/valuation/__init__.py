"""Operating lines, and the methods that value them."""
